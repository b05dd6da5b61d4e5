"""What the kernels share."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Places = NDArray[np.int32]
#: One cell, which another thread sets to end the work.
StopFlag = NDArray[np.uint8]

NONE = -1
#: How a kernel ended.
DONE, FULL, STOPPED = 0, 1, 2
#: Whole numbers below this are exact in floating point.
EXACT = float(2**53)


class Points(NamedTuple):
    """States as points (mass attached to the root, cost), each with the two things that it was made of."""

    mass: Floats
    cost: Floats
    left: Places
    right: Places
