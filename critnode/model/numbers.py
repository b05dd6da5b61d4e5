"""Exact arithmetic on the decimals that people type: scale to integers once, and back for display."""

import math
from collections.abc import Callable, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from critnode.model.errors import InvalidProblem

Number = int | float
#: int64 when the sum of all entries is below INT_LIMIT, otherwise Python ints (dtype object).
Ints = NDArray[Any]
INT_LIMIT = 2**62
FLOAT_LIMIT = 10**300


def exact(value: Any, what: str) -> Fraction:
    """The non-negative number that `value` spells: 0.1 is one tenth."""
    if value is None:
        raise InvalidProblem(f"{what} is missing; give a number of at least 0.")
    if isinstance(value, Integral | np.bool_):
        number = Fraction(int(value))
    elif isinstance(value, Rational):
        number = Fraction(value)
    elif isinstance(value, Real | Decimal) and math.isfinite(value):
        number = Fraction(str(value))
    else:
        raise InvalidProblem(f"{what} is {value!r}; give a finite number of at least 0.")
    if number < 0:
        raise InvalidProblem(f"{what} is {value}; give a number of at least 0.")
    return number


def as_ints(values: Sequence[int] | Ints) -> Ints:
    """Non-negative integers as the narrowest kind of `Ints` that cannot overflow in a sum."""
    if isinstance(values, np.ndarray) and values.dtype != object:
        return values if values.sum(dtype=float) < INT_LIMIT else values.astype(object)
    return np.array(values, dtype=np.int64 if sum(values) < INT_LIMIT else object)


def scale(values: Sequence[Any], describe: Callable[[int], str]) -> tuple[Ints, int]:
    """Integers and one denominator for `values`; `describe(i)` names a bad one in the error.

    >>> scale([0.1, 0.25, 2], str)
    (array([ 10,  25, 200]), 100)
    """
    if len(values) and set(map(type, values)) <= {int, float, np.int64, np.float64}:
        array = np.array(values)
        if array.dtype.kind in "if" and array.min() >= 0:
            for digits in range(10):
                # Below 10**15 a decimal survives the trip through a float, so the test is exact.
                if not float(array.max()) * 10**digits < 1e15:
                    break
                whole = np.rint(array * 10**digits)
                if np.array_equal(whole / 10**digits, array):
                    return as_ints(whole.astype(np.int64)), 10**digits
    fractions = [exact(value, describe(i)) for i, value in enumerate(values)]
    denominator = math.lcm(*{f.denominator for f in fractions})
    return as_ints([f.numerator * (denominator // f.denominator) for f in fractions]), denominator


def times(values: Ints, factor: int) -> Ints:
    """`values * factor` without overflow."""
    if factor == 1:
        return values
    if max(int(values.sum()), 1) * factor < INT_LIMIT:
        return values * factor
    return values.astype(object) * factor


def unscale(value: Number, denominator: int) -> Number:
    """An int when the quotient of an int is whole or too great for a float, otherwise the nearest float."""
    if isinstance(value, float):
        return float(Fraction(value) / denominator)
    whole, rest = divmod(int(value), denominator)
    return int(value) / denominator if rest and abs(whole) < FLOAT_LIMIT else whole


def show(value: Number) -> str:
    """A number for people.

    >>> show(1234567), show(0.30000000000000004), show(2.0), show(3 * 10**400)
    ('1,234,567', '0.3', '2', '3e+400')
    """
    if abs(value) >= 10**30:
        return f"{Context(12).normalize(Decimal(value)):g}"
    return f"{int(value):,}" if float(value).is_integer() else f"{value:,.12g}"


def shortened(value: Number) -> Number:
    """To two decimals, or below 1 to three digits."""
    return round(value, 2) if abs(value) >= 1 else float(f"{value:.3g}")


def rounded(value: Number) -> str:
    """Like `show`, without a long tail.

    >>> rounded(12345.678), rounded(1 / 300), rounded(10**20 + 1)
    ('12,345.68', '0.00333', '100,000,000,000,000,000,001')
    """
    return show(shortened(value))


def percent(part: Number, whole: Number) -> str:
    """A share for people; only none is 0%, and only all is 100%.

    >>> [percent(part, 10_000) for part in (0, 1, 250, 4149, 9999)]
    ['0%', 'under 0.1%', '2.5%', '41%', 'over 99%']
    """
    share = 100 * Fraction(part) / Fraction(whole) if whole else Fraction(0)
    if 0 < share < Fraction(1, 10):
        return "under 0.1%"
    return "over 99%" if 99 < share < 100 else f"{show(float(round(share, 1 if share < 10 else 0)))}%"


def counted(count: Number, noun: str) -> str:
    """`count` and its noun, in the plural where needed."""
    return f"{show(count)} {noun}{'' if count == 1 else 's'}"
