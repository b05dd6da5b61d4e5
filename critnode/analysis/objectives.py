"""Comparing and showing objectives, of any measure."""

import math
from fractions import Fraction

from critnode.model.instance import Instance
from critnode.model.numbers import Number, rounded, show

#: A remedy that averts less than this share of the damage buys almost nothing.
NEGLIGIBLE = 0.02


def difference(a: Number, b: Number) -> Number:
    """`a - b` without the noise of binary fractions.

    >>> difference(0.3, 0.1)
    0.2
    """
    gap = a - b
    if isinstance(gap, int) or not gap or math.isnan(gap):
        return gap
    return round(gap, 14 - math.floor(math.log10(max(a, b))))


def shortfall(instance: Instance, value: Number, best: Number) -> Number:
    """How much less damage `value` is than `best`; NaN if `value` is."""
    if isinstance(value, float) and math.isnan(value):
        return value
    return 0 if instance.same(value, best) else instance.sign * difference(value, best)


def show_value(instance: Instance, value: Number) -> str:
    """In full where the measure is exact, and else to two decimals or three digits."""
    return rounded(value) if instance.tolerance else show(value)


def share_averted(intact: Number, before: Number, after: Number) -> float:
    """The share of an attack's damage that goes when its objective moves from `before` to `after`.

    >>> share_averted(100, 20, 40), share_averted(1, 5, 4)
    (0.25, 0.25)
    """
    averted, damage = (Fraction(x) - Fraction(before) for x in (after, intact))
    return float(averted / damage) if damage else 0.0
