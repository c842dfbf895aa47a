"""The array types of the engines."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# An array, or one number where all its cells agree.
Figure = Array | float
