"""The dialog that opens a file or a typed list. The current work changes only when Open succeeds."""

from critnode.ui.shell.open_dialog.dialog import open_dialog

__all__ = ["open_dialog"]
