"""The one array type of the engines."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
