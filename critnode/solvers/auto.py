"""Which exact method to try first, and why."""

from collections.abc import Iterator

from critnode.model.instance import Instance
from critnode.solvers.table import METHODS

_PREFERENCE = {
    "path": "On a path with unit weights, evenly spaced removals are optimal.",
    "frontier": "On a forest where pairs cost the product of their ends, the frontier method is fastest.",
    "mip": "No faster method applies, so the problem is solved as an integer programme.",
    "exhaustive": "No faster method applies, and the problem is small enough to try every answer.",
}


def candidates(instance: Instance) -> Iterator[tuple[str, str]]:
    """The exact methods that apply, fastest first, each with the reason in a sentence."""
    for name, reason in _PREFERENCE.items():
        if METHODS[name].obstacle(instance) is None:
            yield name, reason
