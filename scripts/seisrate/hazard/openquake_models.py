"""The ground-motion models of OpenQuake's hazardlib, which is optional and is imported only when one is named."""

from importlib.util import find_spec

import numpy as np

from seisrate.errors import InputError
from seisrate.hazard.scenarios import ANY_MAGNITUDE, SCENARIO_FIELDS, Scenarios, Shaking
from seisrate.study.hazard import GroundMotion

OPENQUAKE_CLASSES = {"BA08": "BooreAtkinson2008", "CB08": "CampbellBozorgnia2008", "CY08": "ChiouYoungs2008"}

_TRIAL_VALUE = 6.0
"""A number that is plausible as a magnitude, an angle, a depth and a distance alike."""


def has_openquake() -> bool:
    """Return whether OpenQuake is installed."""
    return find_spec("openquake") is not None


def openquake_class_names() -> list[str]:
    """Return the names of all the models in the installed hazardlib."""
    from openquake.hazardlib.gsim import get_available_gsims

    return list(get_available_gsims())


def default_z1_m(vs30: float) -> float:
    """Return the usual depth to a shear-wave speed of 1 km/s, in metres, at this Vs30 (Chiou and Youngs, 2014).

    ln Z1 = -7.15 / 4 × ln((Vs30⁴ + 571⁴) / (1360⁴ + 571⁴))

    >>> round(default_z1_m(760), 1)
    41.3
    """
    return float(np.exp(-7.15 / 4 * np.log((vs30**4 + 571**4) / (1360**4 + 571**4))))


def default_z2p5_km(vs30: float) -> float:
    """Return the usual depth to a shear-wave speed of 2.5 km/s, in km, at this Vs30 (Campbell and Bozorgnia, 2014).

    ln Z2.5 = 7.089 - 1.144 ln Vs30

    >>> round(default_z2p5_km(760), 1)
    0.6
    """
    return float(np.exp(7.089 - 1.144 * np.log(vs30)))


class OpenQuakeModel:
    """One of hazardlib's models, at an entry's period and site. It is a `GroundMotionModel`."""

    def __init__(self, name: str, entry: GroundMotion):
        from openquake.hazardlib.contexts import simple_cmaker
        from openquake.hazardlib.gsim import get_available_gsims

        model_class = get_available_gsims()[OPENQUAKE_CLASSES.get(name, name)]
        self._site = {
            "vs30": entry.vs30,
            "vs30measured": True,
            "z1pt0": entry.z1_m or default_z1_m(entry.vs30),
            "z2pt5": entry.z2p5_km or default_z2p5_km(entry.vs30),
        }
        required = {
            *model_class.REQUIRES_DISTANCES,
            *model_class.REQUIRES_RUPTURE_PARAMETERS,
            *model_class.REQUIRES_SITES_PARAMETERS,
        }
        missing = sorted(required - {*self._site, *SCENARIO_FIELDS})
        if missing:
            raise InputError(
                f"models: {name} needs {', '.join(missing)}, which seisrate cannot supply. Choose another."
            )

        self.has_hanging_wall = "rx" in required or "dip" in required
        self.needs_rake = "rake" in required
        self.magnitude_range: tuple[float, float] = ANY_MAGNITUDE

        # hazardlib states no range of periods, so the only way to check the period is to try it.
        intensity_measure = f"SA({entry.period_s})" if entry.period_s else "PGA"
        trial = Scenarios(**{field: np.array([_TRIAL_VALUE]) for field in SCENARIO_FIELDS})
        try:
            self._context_maker = simple_cmaker([model_class()], [intensity_measure])
            self.predict(trial)
        except (KeyError, ValueError, TypeError, AttributeError) as error:
            raise InputError(f"period_s: {name} cannot be evaluated at {entry.period_s:g} s ({error!r}).") from None

    def predict(self, scenarios: Scenarios) -> Shaking:
        """Return the median and sigma of each scenario."""
        context = self._context_maker.new_ctx(len(scenarios.mag))
        for parameter, values in (vars(scenarios) | self._site).items():
            if parameter in context.dtype.names:
                context[parameter] = values
        # The axes are the statistic, the model, the intensity measure and the scenario.
        statistics = self._context_maker.get_mean_stds([context], split_by_mag=False)
        return Shaking(ln_median=statistics[0, 0, 0], sigma=statistics[1, 0, 0])
