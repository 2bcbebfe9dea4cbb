"""The sections `export` and `maps`: which files to write for other programs, and what the maps show."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, Self, get_args

from pydantic import model_validator

from seisrate.study.base import REQUIRED, Names, Section, key, require_distinct
from seisrate.study.fit_entries import FitEntry
from seisrate.study.mechanisms import HypocentralDepths, Mechanism, Mechanisms, weights_of
from seisrate.study.recurrence import FitKeys
from seisrate.study.site_hazard.source_kinds import (
    INTERFACE,
    FollowedSlab,
    NodalPlane,
    SlabSetting,
    SourceKind,
    offsets_below_top,
    slab_setting,
    weighted_depths,
)

Format = Literal["csv", "hmtk", "quakeml", "geojson", "nshm", "xlsx", "nrml", "gpkg", "csep", "raster"]

EXPORT_FILES: dict[Format, str] = {
    "csv": "catalog.csv",
    "hmtk": "catalog_hmtk.csv",
    "quakeml": "catalog_quakeml.xml",
    "geojson": "catalog.geojson",
    "nshm": "catalog_nshm.txt",
    "xlsx": "rates.xlsx",
    "nrml": "source_model.xml",
    "gpkg": "zones.gpkg",
}
"""The name of each format's file, in the folder `export/`."""

GRID_FORMATS: tuple[Format, ...] = ("nrml", "csep", "raster")
GRID_FOLDER = "grids"
"""These formats give each grid a file there."""

JOB_FILE = "job.ini"
SOURCE_TREE_FILE = "source_model_logic_tree.xml"
GROUND_MOTION_TREE_FILE = "gsim_logic_tree.xml"
BRANCH_FOLDER = "source_models"
"""The format `nrml` brings these too: what OpenQuake needs to run."""

PLACEHOLDER_MODELS = {"crustal": "BooreEtAl2014", "interface": "ZhaoEtAl2006SInter", "intraslab": "ZhaoEtAl2006SSlab"}
"""The ground-motion model of that job, until the user chooses one."""


class BackgroundChoice(Section):
    """One of the alternative backgrounds of the logic tree."""

    fits: Names | None = key(None, "The fits that make it, as area sources.", min_length=1)
    grids: Names | None = key(None, "The grids that make it, with any `fits`. None may share events.", min_length=1)
    grid: str | None = key(None, "Or one grid alone.")
    weight: float = key(REQUIRED, "The weights sum to 1.", gt=0, le=1)

    @model_validator(mode="after")
    def _check_one_form(self) -> Self:
        if (self.fits is None and self.grids is None) == (self.grid is None):
            raise ValueError(
                "give `fits` or `grid`. A grid is never added on top of its fits, which would count twice. Grids of "
                "other events, such as a slab's, go under `grids`, beside `fits` or alone"
            )
        require_distinct(self.grid_names, "grids")
        return self

    @property
    def grid_names(self) -> list[str]:
        """Those under `grid` or `grids`."""
        return [self.grid] if self.grid is not None else self.grids or []

    @property
    def names(self) -> list[str]:
        """Those of its fits and its grids."""
        return [*(self.fits or []), *self.grid_names]


class Csep(Section):
    """What a CSEP forecast needs."""

    years: float = key(1, "The length of the forecast.", gt=0)
    m_min: float | None = key(None, "The lower edge of its first bin. Default: the grid's.", ge=-3, le=9)
    bin_width: float | None = key(None, "Default: 0.1, or wider to stay under 1.5 million lines.", ge=0.05)


class Nrml(Section):
    """What OpenQuake's source model needs and no result gives, such as the depths and mechanism of area sources."""

    fits: Names | None = key(None, "The fits that become area sources. Default: each that overlaps no earlier one.")
    background: list[BackgroundChoice] | None = key(
        None, "Or weighted alternatives, of which each is some fits, some grids or both.", min_length=1
    )
    m_min: float | None = key(None, "Where sources start. Default: where each fit or fault does.", ge=0, le=9)
    tectonic_region: str = key("Active Shallow Crust", "Of the faults, and of each fit that has none.")
    upper_depth_km: float = key(0, "The top of the area sources.", ge=0)
    lower_depth_km: float = key(15, "Their bottom.", gt=0)
    strike: float = key(0, "Of their nodal plane.", ge=0, lt=360)
    dip: float = key(90, "Its dip.", gt=0, le=90)
    rake: float = key(0, "Its rake.", gt=-180, le=180)
    mechanisms: Mechanisms | None = key(None, "Or several nodal planes, with weights.")
    depths_km: HypocentralDepths | None = key(None, "The hypocentral depths. Default: half way down each source.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.upper_depth_km >= self.lower_depth_km:
            raise ValueError("`upper_depth_km` must be less than `lower_depth_km`")
        if self.background is not None:
            if self.fits is not None:
                raise ValueError("give `fits` or `background`, not both")
            total = sum(choice.weight for choice in self.background)
            if abs(total - 1) > 1.0001e-4:
                raise ValueError(f"the weights of `background` sum to {total:.6g}, not 1")
        return self

    def source_kind(self, fit: FitKeys) -> SourceKind:
        """Return what a fit's source is like: by its own keys, or else by these. Raise ValueError if they disagree."""
        setting = slab_setting(fit.classes)
        if fit.follows_slab:
            assert setting is not None, "other classes follow no slab"
            return _kind_along_slab(fit, setting)
        if fit.below_slab_km is not None:
            raise ValueError(
                "`below_slab_km` is for a source that follows a slab. That needs a `slab`, no `depths_km`, and "
                "`classes` that are `intraslab`, with or without `deep`, or `interface`"
            )

        top = self.upper_depth_km if fit.upper_depth_km is None else fit.upper_depth_km
        bottom = self.lower_depth_km if fit.lower_depth_km is None else fit.lower_depth_km
        if top >= bottom:
            raise ValueError(f"its source would be from {top:g} to {bottom:g} km. Set `lower_depth_km`")

        depths = fit.depths_km or self.depths_km
        hypocentres = (((top + bottom) / 2, 1.0),) if depths is None else weighted_depths(depths)
        for depth_km, _ in hypocentres:
            if not top <= depth_km <= bottom:
                raise ValueError(
                    f"`depths_km` has {depth_km:g} km, but its source is from {top:g} to {bottom:g} km. Give it "
                    "its own `depths_km`, or set `upper_depth_km` and `lower_depth_km`"
                )

        if setting is None:
            region = fit.tectonic_region or self.tectonic_region
            return SourceKind(region, top, bottom, self.nodal_planes(fit.mechanisms), hypocentres)
        region = fit.tectonic_region or setting.tectonic_region
        return SourceKind(region, top, bottom, _slab_planes(fit, setting), hypocentres, setting.scaling)

    def nodal_planes(self, own: Sequence[Mechanism] | None) -> tuple[NodalPlane, ...]:
        """Return the strike, dip, rake and weight of a fit's own mechanisms, or else of these."""
        return _nodal_planes(own or self.mechanisms, self.strike, self.dip, self.rake)

    @property
    def background_grid_names(self) -> list[str]:
        """Those of the grids of all the backgrounds."""
        return [name for choice in self.background or [] for name in choice.grid_names]

    def chosen_names(self, entry: FitEntry) -> list[str]:
        """Return the entry's name if it is meant to become sources, or the names of those of its zones that are."""
        if self.fits is None and self.background is None:
            return [entry.name]
        names = self.fits or [name for choice in self.background or [] for name in choice.fits or []]
        return [name for name in names if entry.names(name)]


def _kind_along_slab(fit: FitKeys, setting: SlabSetting) -> SourceKind:
    """The depths and mechanisms of `export.nrml` are the crust's, and do not apply.

    The hypocentres stay within the source's own limits, and within the depths that its fit counts.
    """
    top = fit.upper_depth_km or 0
    bottom = fit.lower_depth_km or math.inf
    least_km = max(top, fit.depth_range[0])
    greatest_km = min(bottom, fit.depth_range[1])
    if least_km >= greatest_km:
        raise ValueError("`upper_depth_km` and `lower_depth_km` leave its source none of the depths that it counts")
    return SourceKind(
        tectonic_region=fit.tectonic_region or setting.tectonic_region,
        upper_depth_km=top,
        lower_depth_km=bottom,
        mechanisms=_slab_planes(fit, setting),
        hypocentres=offsets_below_top(fit.below_slab_km, setting),
        scaling=setting.scaling,
        follows=FollowedSlab(fit.slab or "", setting is INTERFACE, least_km, greatest_km),
    )


def _slab_planes(fit: FitKeys, setting: SlabSetting) -> tuple[NodalPlane, ...]:
    return _nodal_planes(fit.mechanisms, None, setting.dip, setting.rake)


def _nodal_planes(
    stated: Sequence[Mechanism] | None, usual_strike: float | None, usual_dip: float, usual_rake: float
) -> tuple[NodalPlane, ...]:
    mechanisms = stated or [Mechanism()]
    weights: dict[tuple[float | None, float, float], float] = defaultdict(float)
    for mechanism, weight in zip(mechanisms, weights_of(mechanisms), strict=True):
        strike = usual_strike if mechanism.strike is None else mechanism.strike % 360
        dip = usual_dip if mechanism.dip is None else mechanism.dip
        rake = usual_rake if mechanism.rake is None else 180 - (180 - mechanism.rake) % 360
        weights[strike, dip, rake] += weight
    return tuple((*plane, weight) for plane, weight in weights.items())


class Export(Section):
    """The files for other programs. A format is written only if the study has the results that it holds."""

    formats: list[Format] = key(list(get_args(Format)), "What to write.")
    nrml: Nrml = key({}, "What a source model needs and a catalog cannot say.", validate_default=True)
    csep: Csep | None = key(None, "For the grids' forecasts.")


class Maps(Section):
    """What every map of the figures and the report shows."""

    borders: bool = key(True, "Whether to draw the borders of countries and states. Shores are always drawn.")
