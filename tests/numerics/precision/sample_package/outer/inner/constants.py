from typing import NamedTuple

import numpy as np

SCALE = 2.0
OFFSET = 10.0
TABLE = np.array([100.0])


class Pair(NamedTuple):
    left: float
    right: float
