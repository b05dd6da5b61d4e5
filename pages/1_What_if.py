"""Question the optimum: other budgets, your own choices, protection and ties."""

from critnode.ui import whatif
from critnode.ui.shell import frame

with frame.page("What if"):
    whatif.show()
