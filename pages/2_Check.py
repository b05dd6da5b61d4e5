"""Judge someone else's answer."""

from critnode.ui import check, frame

with frame.page("Check"):
    check.show()
