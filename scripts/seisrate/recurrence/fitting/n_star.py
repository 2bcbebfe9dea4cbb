"""N*, the equivalent count: how much an earthquake counts for, given the error of its magnitude.

With β = b ln 10, and σ the standard error of the magnitude (Tinti and Mulargia, 1985, cited at second hand):

    N* = exp(−β²σ²/2)    under the convention `observed`: less than 1
    N* = exp(+β²σ²/2)    under the convention `expected`: more than 1

**Why the sign is minus for `observed`.** An observed magnitude is the true one plus an error, as a measured Mw is.
Small earthquakes outnumber large ones, so errors carry more of them up past any magnitude than down past it. The
catalog shows exp(+β²σ²/2) times the true rate, and N* divides that out.

**Why it is plus for `expected`.** An expected magnitude, E[M], is the mean of the true magnitude given what was
observed. It lies βσ² below the observed one. Lowering every magnitude by βσ² multiplies the rate by exp(−β²σ²), which
is twice the correction that was needed. The catalog now shows exp(−β²σ²/2) times the true rate, and N* restores it.

Both conventions give the same rate. The sign of one with the magnitudes of the other makes the rate wrong by a factor
of exp(β²σ²), which is 1.6 for b = 1 and σ = 0.3. `catalog.magnitudes.convention` therefore sets both at once.
"""

import numpy as np

from seisrate.arrays import Array
from seisrate.recurrence.fitting.weichert import LN10
from seisrate.study.catalog import Convention

_SIGN: dict[Convention, int] = {"observed": -1, "expected": +1}


def n_star(sigma: Array | float, b_value: float = 1.0, convention: Convention = "observed") -> Array:
    """Return N* for magnitudes with the standard error `sigma`. An unknown (NaN) sigma gives 1.

    N* = exp(−β²σ²/2) for `observed` magnitudes, and exp(+β²σ²/2) for `expected` ones. This assumes normal errors, and
    that Gutenberg-Richter holds with this b for several σ on both sides of the magnitude.

    With b = 1 and σ = 0.5, β²σ²/2 is 0.663:

    >>> n_star(np.array([0.5, np.nan]), convention="observed").round(3)
    array([0.515, 1.   ])
    >>> n_star(np.array([0.5, np.nan]), convention="expected").round(3)
    array([1.94, 1.  ])
    """
    beta = b_value * LN10
    known_sigma = np.nan_to_num(sigma)
    return np.exp(_SIGN[convention] * 0.5 * (beta * known_sigma) ** 2)
