"""The arrays that kernels take, and how they end."""

import numpy as np
from numpy.typing import NDArray

from critnode.model.network import Indices, Mask

Floats = NDArray[np.float64]
Places = NDArray[np.int32]
#: One cell, which another thread sets to end the work.
StopFlag = NDArray[np.uint8]
#: Looked up whole, since what `NDArray` is made of changes between versions of NumPy.
DTYPES = {Floats: np.float64, Places: np.int32, StopFlag: np.uint8, Indices: np.int64, Mask: np.bool_}

NONE = -1
#: How a kernel ended.
DONE, FULL, STOPPED = 0, 1, 2
#: Whole numbers below this are exact in floating point.
EXACT = float(2**53)
