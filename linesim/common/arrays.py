"""The kinds of array that pass between the packages."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Int32s = NDArray[np.int32]
Int16s = NDArray[np.int16]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.int32]
"""A sequence as model indices, or a row of them for each of many sequences."""
