import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    """The folder of published instances and real files, which are not part of the project."""
    folder = os.environ.get("CRITNODE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set CRITNODE_DATA to a folder of public data to run this test")
    return Path(folder)
