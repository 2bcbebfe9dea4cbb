"""The `export` section: which files to write for other programs."""

from typing import Literal, Self, get_args

from pydantic import model_validator

from seisrate.study.base import Names, Section, key
from seisrate.study.fit_entries import FitEntry
from seisrate.study.recurrence import FitKeys

Format = Literal["csv", "hmtk", "quakeml", "geojson", "nshm", "xlsx", "nrml", "gpkg"]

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

JOB_FILE = "job.ini"
SOURCE_TREE_FILE = "source_model_logic_tree.xml"
GROUND_MOTION_TREE_FILE = "gsim_logic_tree.xml"
BRANCH_FOLDER = "source_models"
"""The format `nrml` brings these too: what OpenQuake needs to run."""


class Nrml(Section):
    """What OpenQuake's source model needs and no result gives, such as the depths and mechanism of area sources."""

    fits: Names | None = key(None, "The fits that become area sources. Default: each that overlaps no earlier one.")
    m_min: float | None = key(None, "Where sources start. Default: where each fit or fault does.", ge=0, le=9)
    tectonic_region: str = key("Active Shallow Crust", "Of the faults, and of each fit that has none.")
    upper_depth_km: float = key(0, "The top of the area sources.", ge=0)
    lower_depth_km: float = key(15, "Their bottom. Hypocentres lie half way.", gt=0)
    strike: float = key(0, "Of their one nodal plane.", ge=0, lt=360)
    dip: float = key(90, "Its dip.", gt=0, le=90)
    rake: float = key(0, "Its rake.", gt=-180, le=180)

    @model_validator(mode="after")
    def _check_depths(self) -> Self:
        if self.upper_depth_km >= self.lower_depth_km:
            raise ValueError("`upper_depth_km` must be less than `lower_depth_km`")
        return self

    def source_depths_km(self, fit: FitKeys) -> tuple[float, float]:
        """Return the top and the bottom of a fit's source: its own, or else these. Raise ValueError if they cross."""
        top = self.upper_depth_km if fit.upper_depth_km is None else fit.upper_depth_km
        bottom = self.lower_depth_km if fit.lower_depth_km is None else fit.lower_depth_km
        if top >= bottom:
            raise ValueError(f"its source would be from {top:g} to {bottom:g} km. Set `lower_depth_km`")
        return top, bottom

    def chosen_names(self, entry: FitEntry) -> list[str]:
        """Return the entry's name if it is meant to become sources, or the names of those of its zones that are."""
        if self.fits is None:
            return [entry.name]
        return [name for name in self.fits if entry.names(name)]


class Export(Section):
    """The files for other programs. A format is written only if the study has the results that it holds."""

    formats: list[Format] = key(list(get_args(Format)), "What to write.")
    nrml: Nrml = key({}, "What a source model needs and a catalog cannot say.", validate_default=True)
