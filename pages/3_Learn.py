"""The Learn page: the step-through, the lessons and the challenge."""

from critnode.ui import frame, learn

with frame.page("Learn"):
    learn.show()
