"""A recurrence's run, recorded (`trace`) and put into words step by step (`script`)."""

from critnode.analysis.tracing.recording import CELL_LIMIT, NODE_LIMIT, Trace, trace, traceable
from critnode.analysis.tracing.scripting import Script, script

__all__ = ["CELL_LIMIT", "NODE_LIMIT", "Script", "Trace", "script", "trace", "traceable"]
