"""Miller and Rice's (1983) five points stand for a distribution: its values at LEVELS, with these WEIGHTS."""

import numpy as np

LEVELS = np.array([0.034893, 0.211702, 0.5, 0.788298, 0.965107])
WEIGHTS = np.array([0.101, 0.244, 0.310, 0.244, 0.101])
