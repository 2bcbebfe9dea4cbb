"""Ground-motion models by name: pygmm's, and OpenQuake's where its hazardlib is installed."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any

import numpy as np
import pygmm

from seisrate.arrays import Array
from seisrate.errors import InputError, suggest
from seisrate.progress import progress
from seisrate.study.hazard import GroundMotion

Scenarios = dict[str, Array]
"""A row for each rupture and site: mag, rake, dip, width, ztor, hypo_depth, rrup, rjb, rx and ry0."""

PYGMM = {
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
OPENQUAKE = {"BA08": "BooreAtkinson2008", "CB08": "CampbellBozorgnia2008", "CY08": "ChiouYoungs2008"}
_PYGMM_NAMES = {
    **{"mag": "mag", "dip": "dip", "width": "width", "depth_tor": "ztor", "depth_hyp": "hypo_depth"},
    **{"dist_rup": "rrup", "dist_jb": "rjb", "dist_x": "rx", "dist_y0": "ry0", "mechanism": "rake"},
}
_HARD_ROCK = 2000


@contextmanager
def quietly() -> Iterator[None]:
    """pygmm complains of every scenario outside a range. We say it once."""
    logging.disable(logging.WARNING)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logging.disable(logging.NOTSET)


def at_period(result: Any, period_s: float) -> tuple[float, float]:
    """ln of the median, and sigma, interpolated in ln period."""
    if period_s == 0:
        return float(np.log(result.pga)), float(result.ln_std_pga)
    at, periods = np.log(period_s), np.log(result.periods)
    return float(np.interp(at, periods, np.log(result.spec_accels))), float(np.interp(at, periods, result.ln_stds))


def _mechanism(rake: float) -> str:
    return "U" if rake > 180 else "RS" if 30 < rake < 150 else "NS" if -150 < rake < -30 else "SS"


class PygmmModel:
    def __init__(self, name: str, entry: GroundMotion):
        self._class, self._period, self._name = getattr(pygmm, PYGMM.get(name, name)), entry.period_s, name
        self._takes = {parameter.name: parameter for parameter in self._class.PARAMS}
        self._known: dict[tuple[float, ...], tuple[float, float]] = {}
        self.has_hanging_wall = "dist_x" in self._takes
        self.magnitudes = (self._takes["mag"].min or 0, self._takes["mag"].max or 10)
        self.needs_rake = "mechanism" in self._takes and "U" not in self._takes["mechanism"].options
        site = {"v_s30": entry.vs30, "depth_1_0": entry.z1_m and entry.z1_m / 1000, "depth_2_5": entry.z2p5_km}
        self._site = {**site, "event_type": "interface"}
        periods = self._class.PERIODS[self._class.INDICES_PSA]
        has_pga = self._class.INDEX_PGA is not None
        if not (periods.min() <= entry.period_s <= periods.max() or (entry.period_s == 0 and has_pga)):
            pga = ", and 0 for peak acceleration" * has_pga
            raise InputError(
                f"period_s: {name} covers {periods.min():g} to {periods.max():g} s{pga}, not {entry.period_s:g}."
            )
        vs30 = self._takes.get("v_s30")
        low, high = (vs30.min or 0, vs30.max or np.inf) if vs30 else (_HARD_ROCK, np.inf)
        if not low <= entry.vs30 <= high:
            raise InputError(f"vs30: {name} covers {low:g} to {high:g} m/s, not {entry.vs30:g}.")

    def _evaluate(self, given: dict[str, Any]) -> tuple[float, float]:
        given |= {"mechanism": _mechanism(given.get("mechanism", 999)), "on_hanging_wall": given.get("dist_x", -1) >= 0}
        with quietly():
            return at_period(self._class(pygmm.Scenario(**given, **self._site)), self._period)

    def __call__(self, scenarios: Scenarios) -> Array:
        """ln of the median, and sigma. Scenarios that differ only in what this model ignores are evaluated once."""
        names = [name for name in _PYGMM_NAMES if name in self._takes]
        is_footwall = scenarios["rx"] < 0
        seen = scenarios | {"rx": np.where(is_footwall, -1, scenarios["rx"]), "ry0": scenarios["ry0"] * ~is_footwall}
        if self.has_hanging_wall:  # Rjb is then used by that term alone.
            seen["rjb"] = scenarios["rjb"] * ~is_footwall
        table = np.nan_to_num(np.column_stack([seen[_PYGMM_NAMES[name]] for name in names]), nan=999)
        rows = list(map(tuple, table.tolist()))
        for row in progress([row for row in dict.fromkeys(rows) if row not in self._known], f"{self._name} scenarios"):
            self._known[row] = self._evaluate(dict(zip(names, row, strict=True)))
        return np.array([self._known[row] for row in rows]).T


class OpenQuakeModel:
    def __init__(self, name: str, entry: GroundMotion, known: dict[str, Any]):
        from openquake.hazardlib.contexts import simple_cmaker

        model, self._name, vs30 = known[OPENQUAKE.get(name, name)], name, entry.vs30
        z1 = np.exp(-7.15 / 4 * np.log((vs30**4 + 571**4) / (1360**4 + 571**4)))  # Chiou and Youngs (2014).
        z2p5 = np.exp(7.089 - 1.144 * np.log(vs30))  # Campbell and Bozorgnia (2014).
        self._site = {"vs30": vs30, "vs30measured": True, "z1pt0": entry.z1_m or z1, "z2pt5": entry.z2p5_km or z2p5}
        self._needs = {*model.REQUIRES_DISTANCES, *model.REQUIRES_RUPTURE_PARAMETERS, *model.REQUIRES_SITES_PARAMETERS}
        if lacking := sorted(self._needs - {*self._site, *_PYGMM_NAMES.values()}):
            raise InputError(
                f"models: {name} needs {', '.join(lacking)}, which seisrate cannot supply. Choose another."
            )
        self.has_hanging_wall, self.needs_rake, self.magnitudes = (
            bool({"rx", "dip"} & self._needs),
            "rake" in self._needs,
            (0, 10),
        )
        try:
            self._maker = simple_cmaker([model()], [f"SA({entry.period_s})" if entry.period_s else "PGA"])
            self({key: np.array([6.0]) for key in _PYGMM_NAMES.values()})
        except (KeyError, ValueError, TypeError, AttributeError) as error:
            raise InputError(f"period_s: {name} cannot be evaluated at {entry.period_s:g} s ({error!r}).") from None

    def __call__(self, scenarios: Scenarios) -> Array:
        context = self._maker.new_ctx(len(scenarios["mag"]))
        for key, values in (scenarios | self._site).items():
            if key in context.dtype.names:
                context[key] = values
        return self._maker.get_mean_stds([context], split_by_mag=False)[:2, 0, 0]


def load_model(name: str, entry: GroundMotion) -> PygmmModel | OpenQuakeModel:
    if name in PYGMM or name in PYGMM.values():
        return PygmmModel(name, entry)
    if find_spec("openquake") is None:
        if name in OPENQUAKE or name in OPENQUAKE.values():
            raise InputError(f"models: {name} needs OpenQuake's hazardlib, which is not installed. See docs/hazard.md.")
        raise InputError(f"models: pygmm has no '{name}', and OpenQuake is not installed. {suggest(name, PYGMM)}")
    from openquake.hazardlib.gsim import get_available_gsims

    if OPENQUAKE.get(name, name) not in (known := get_available_gsims()):
        raise InputError(f"models: there is no model '{name}'. {suggest(name, [*PYGMM, *OPENQUAKE, *known])}")
    return OpenQuakeModel(name, entry, known)
