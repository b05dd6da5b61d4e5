"""A recurrence's run, recorded (`trace`) and put into words step by step (`script`)."""

from critnode.teaching.tracing.recorder import CELL_LIMIT, NODE_LIMIT, Trace, trace, traceable
from critnode.teaching.tracing.steps import Script, script

__all__ = ["CELL_LIMIT", "NODE_LIMIT", "Script", "Trace", "script", "trace", "traceable"]
