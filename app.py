"""The workbench, critnode's first page: `streamlit run app.py`."""

from critnode.ui import workbench
from critnode.ui.shell import frame

with frame.page("Workbench"):
    workbench.show()
