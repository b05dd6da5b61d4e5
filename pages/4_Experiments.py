"""Experiments: time the methods on generated trees, and plot what comes out."""

from critnode.ui import experiments, frame

with frame.page("Experiments", tree_tools=False):
    experiments.show()
