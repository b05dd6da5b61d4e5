"""Exact arithmetic on the decimals that people type: scale to integers once, and back for display."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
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


def unscale(value: int, denominator: int) -> Number:
    """An int when the quotient is whole, otherwise the nearest float."""
    whole, rest = divmod(int(value), denominator)
    return int(value) / denominator if rest else whole


def show(value: Number) -> str:
    """A number for people.

    >>> show(1234567), show(0.30000000000000004), show(2.0)
    ('1,234,567', '0.3', '2')
    """
    return f"{int(value):,}" if float(value).is_integer() else f"{value:,.12g}"


def counted(count: Number, noun: str) -> str:
    """`count` and its noun, in the plural where needed."""
    return f"{show(count)} {noun}{'' if count == 1 else 's'}"
