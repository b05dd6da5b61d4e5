"""The Learn page: the step-through, the lessons and the challenge."""

from critnode.ui import learn
from critnode.ui.shell import frame

with frame.page("Learn", tree_tools=False):
    learn.show()
