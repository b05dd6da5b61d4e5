"""The Learn page: the step-through, the lessons and the challenge."""

from critnode.ui import frame, learn

with frame.page("Learn", tree_tools=False):
    learn.show()
