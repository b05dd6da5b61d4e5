"""Judge someone else's answer."""

from critnode.ui import check
from critnode.ui.shell import frame

with frame.page("Check"):
    check.show()
