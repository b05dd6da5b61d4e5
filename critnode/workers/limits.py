"""The bounds on heavy work, and the environment variables that set them."""

import math
import os
from dataclasses import dataclass, fields
from typing import Any

import psutil

from critnode.model.errors import CritnodeError


@dataclass(frozen=True)
class Limits:
    """Each field is set by the variable CRITNODE_<FIELD>."""

    #: Jobs at once. Two at least, so that a long job leaves room; one core is left to the server.
    workers: int = max(2, min(4, (os.cpu_count() or 1) - 1))
    job_seconds: float = 600
    job_megabytes: float = max(1024, min(4096, psutil.virtual_memory().total // 2**20 // 4))
    #: A job that has run this long is a long one, and long ones cannot keep every worker.
    turn_seconds: float = 5
    #: How long a job outlives its visitor, whose connection may only have dropped for a moment.
    gone_seconds: float = 10

    @classmethod
    def from_environment(cls) -> "Limits":
        given: dict[str, Any] = {}
        for field in fields(cls):
            name = f"CRITNODE_{field.name.upper()}"
            if text := os.environ.get(name, "").strip():
                kind = int if field.type is int else float
                try:
                    value = kind(text)
                except ValueError:
                    value = math.nan
                if not value > 0:
                    wanted = "whole number" if kind is int else "number"
                    raise CritnodeError(f"{name} is {text!r}; set it to a {wanted} above 0, or unset it.")
                given[field.name] = value
        return cls(**given)
