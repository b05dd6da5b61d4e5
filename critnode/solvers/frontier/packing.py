"""The use of several limits as one integer, so that adding and comparing stay single operations."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Packing:
    """Each limit has a field of bits and a guard bit above it; the widest field comes lowest.

    >>> packing = Packing.of([2, 100])
    >>> [packing.fits(packing.pack(use)) for use in ([2, 100], [3, 0], [0, 101])]
    [True, False, False]
    """

    shifts: tuple[int, ...]
    #: Added to a use, it carries into the guard bit of each limit that is broken.
    bias: int
    guards: int
    #: Two uses that agree above this many bits differ in the widest limit alone.
    low_bits: int

    @classmethod
    def of(cls, room: Sequence[int]) -> "Packing":
        shifts, bias, guards, used = [0] * len(room), 0, 0, 0
        for i in sorted(range(len(room)), key=lambda i: -room[i]):
            guard = 1 << room[i].bit_length()
            shifts[i] = used
            bias |= (guard - 1 - room[i]) << used
            guards |= guard << used
            used += guard.bit_length()
        return cls(tuple(shifts), bias, guards, max(room).bit_length() + 1)

    def pack(self, use: Sequence[int]) -> int:
        return sum(amount << shift for amount, shift in zip(use, self.shifts, strict=True))

    def fits(self, packed: int) -> bool:
        """Whether the sum of two uses that fit does so too."""
        return not (packed + self.bias) & self.guards
