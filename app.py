"""The workbench, critnode's first page: `streamlit run app.py`."""

from critnode.ui import frame, workbench

with frame.page("Workbench"):
    workbench.show()
