"""Experiments: time the methods on generated trees, and plot what comes out."""

from critnode.ui import experiments
from critnode.ui.shell import frame

with frame.page("Experiments", tree_tools=False):
    experiments.show()
