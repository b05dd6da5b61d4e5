import subprocess
import sys

import critnode


def test_importing_loads_nothing_heavy():
    code = "import critnode, sys; print(*{'streamlit', 'numba', 'highspy', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []


def test_every_public_name_exists_and_is_documented():
    assert all(getattr(critnode, name).__doc__ for name in critnode.__all__)
