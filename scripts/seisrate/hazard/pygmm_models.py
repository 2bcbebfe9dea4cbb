"""The ground-motion models of pygmm, which evaluates one scenario at a time."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pygmm
from pygmm.model import GroundMotionModel as Spectrum

from seisrate.errors import InputError
from seisrate.hazard.scenarios import ANY_MAGNITUDE, Scenarios, Shaking
from seisrate.progress import progress
from seisrate.study.hazard import GroundMotion

PYGMM_CLASSES = {
    "ASK14": "AbrahamsonSilvaKamai2014",
    "BSSA14": "BooreStewartSeyhanAtkinson2014",
    "CB14": "CampbellBozorgnia2014",
    "CY14": "ChiouYoungs2014",
    "I14": "Idriss2014",
    "ASB14": "AkkarSandikkayaBommer2014",
    "DBC13": "DerrasBardCotton2014",
    "AB06": "AtkinsonBoore2006",
    "C03": "Campbell2003",
    "Pea11": "PezeshkZandiehTavakoli2011",
    "TP05": "TavakoliPezeshk05",
    "AGA16": "AbrahamsonGregorAddo2016",
}
_FIELD_OF_PARAMETER = {
    "mag": "mag",
    "dip": "dip",
    "width": "width",
    "depth_tor": "ztor",
    "depth_hyp": "hypo_depth",
    "dist_rup": "rrup",
    "dist_jb": "rjb",
    "dist_x": "rx",
    "dist_y0": "ry0",
    "mechanism": "rake",
}
"""The field of `Scenarios` from which each of pygmm's parameters comes."""
_HARD_ROCK_VS30 = 2000
"""A model that takes no Vs30 is for rock at least this hard, in m/s."""
_UNKNOWN_RAKE = 999
"""Stands for NaN, which is not equal to itself and so cannot be looked up."""
_FOOTWALL_RX = -1


def pygmm_class(name: str) -> type[Spectrum]:
    """Return the pygmm class with this short or full name. Calling it on a scenario gives that scenario's spectrum."""
    return getattr(pygmm, PYGMM_CLASSES.get(name, name))


@contextmanager
def quiet_pygmm() -> Iterator[None]:
    """Silence pygmm, which complains of every scenario that lies outside a model's range."""
    logging.disable(logging.WARNING)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logging.disable(logging.NOTSET)


def ln_median_at(spectrum: Spectrum, period_s: float) -> float:
    """Return ln of the median acceleration in g, interpolated in ln period. Period 0 is peak acceleration."""
    if period_s == 0:
        return float(np.log(spectrum.pga))
    return float(np.interp(np.log(period_s), np.log(spectrum.periods), np.log(spectrum.spec_accels)))


def sigma_at(spectrum: Spectrum, period_s: float) -> float:
    """Return the standard deviation of ln acceleration, interpolated in ln period. Period 0 is peak acceleration."""
    if period_s == 0:
        return float(spectrum.ln_std_pga)
    return float(np.interp(np.log(period_s), np.log(spectrum.periods), spectrum.ln_stds))


def mechanism_of(rake: float) -> str:
    """Return pygmm's style of faulting: reverse (RS), normal (NS), strike slip (SS) or unspecified (U).

    A rake within 30° of the horizontal is strike slip, for every model.

    >>> [mechanism_of(rake) for rake in (90, -90, 30, 180)]
    ['RS', 'NS', 'SS', 'SS']
    """
    if rake == _UNKNOWN_RAKE:
        return "U"
    if 30 < rake < 150:
        return "RS"
    if -150 < rake < -30:
        return "NS"
    return "SS"


class PygmmModel:
    """One of pygmm's models, at an entry's period and site. It is a `GroundMotionModel`."""

    def __init__(self, name: str, entry: GroundMotion):
        self._name = name
        self._class = pygmm_class(name)
        self._parameters = {parameter.name: parameter for parameter in self._class.PARAMS}
        self._check_period(entry.period_s)
        self._check_vs30(entry.vs30)

        self._period_s = entry.period_s
        z1_km = None if entry.z1_m is None else entry.z1_m / 1000
        self._site = {"v_s30": entry.vs30, "depth_1_0": z1_km, "depth_2_5": entry.z2p5_km}
        self._evaluated: dict[tuple[float, ...], tuple[float, float]] = {}

        self.has_hanging_wall = "dist_x" in self._parameters
        mechanism = self._parameters.get("mechanism")
        self.needs_rake = mechanism is not None and "U" not in mechanism.options
        magnitude = self._parameters["mag"]
        self.magnitude_range = (magnitude.min or ANY_MAGNITUDE[0], magnitude.max or ANY_MAGNITUDE[1])

    def predict(self, scenarios: Scenarios) -> Shaking:
        """Return the median and sigma of each scenario.

        Scenarios that differ only in what this model ignores are evaluated once, and remembered for later calls.
        """
        scenarios = self._simplify_footwall(scenarios)
        parameters = [parameter for parameter in _FIELD_OF_PARAMETER if parameter in self._parameters]
        columns = [getattr(scenarios, _FIELD_OF_PARAMETER[parameter]) for parameter in parameters]
        table = np.nan_to_num(np.column_stack(columns), nan=_UNKNOWN_RAKE)
        rows = [tuple(row) for row in table.tolist()]

        new_rows = [row for row in dict.fromkeys(rows) if row not in self._evaluated]
        for row in progress(new_rows, f"{self._name} scenarios"):
            self._evaluated[row] = self._evaluate(dict(zip(parameters, row, strict=True)))
        ln_median, sigma = np.array([self._evaluated[row] for row in rows]).T
        return Shaking(ln_median, sigma)

    def _simplify_footwall(self, scenarios: Scenarios) -> Scenarios:
        """Give every footwall site the same values of the distances that only a hanging-wall term reads."""
        is_footwall = scenarios.rx < 0
        rx = np.where(is_footwall, _FOOTWALL_RX, scenarios.rx)
        ry0 = np.where(is_footwall, 0, scenarios.ry0)
        rjb = scenarios.rjb
        if self.has_hanging_wall:  # Such a model attenuates with Rrup, and needs Rjb for that term alone.
            rjb = np.where(is_footwall, 0, rjb)
        return replace(scenarios, rx=rx, ry0=ry0, rjb=rjb)

    def _evaluate(self, values: dict[str, float]) -> tuple[float, float]:
        """Return ln of the median, and sigma, for one scenario."""
        rake = values.pop("mechanism", _UNKNOWN_RAKE)
        rx = values.get("dist_x", _FOOTWALL_RX)
        with quiet_pygmm():
            scenario = pygmm.Scenario(
                **values,
                **self._site,
                mechanism=mechanism_of(rake),
                on_hanging_wall=rx >= 0,
                event_type="interface",  # Only the subduction model reads this.
            )
            spectrum = self._class(scenario)
            return ln_median_at(spectrum, self._period_s), sigma_at(spectrum, self._period_s)

    def _check_period(self, period_s: float) -> None:
        periods = self._class.PERIODS[self._class.INDICES_PSA]
        has_pga = self._class.INDEX_PGA is not None
        if periods.min() <= period_s <= periods.max() or (period_s == 0 and has_pga):
            return
        covered = f"{periods.min():g} to {periods.max():g} s"
        if has_pga:
            covered += ", and 0 for peak acceleration"
        raise InputError(f"period_s: {self._name} covers {covered}, not {period_s:g}.")

    def _check_vs30(self, vs30: float) -> None:
        if "v_s30" in self._parameters:
            low = self._parameters["v_s30"].min or 0
            high = self._parameters["v_s30"].max or np.inf
        else:
            low = _HARD_ROCK_VS30
            high = np.inf
        if not low <= vs30 <= high:
            raise InputError(f"vs30: {self._name} covers {low:g} to {high:g} m/s, not {vs30:g}.")
