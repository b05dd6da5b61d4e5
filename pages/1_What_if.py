"""Question the optimum: other budgets, your own choices, protection and ties."""

from critnode.ui import frame, whatif

with frame.page("What if"):
    whatif.show()
