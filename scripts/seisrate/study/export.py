"""The `export` section: which files to write for other programs."""

from typing import Literal, Self, get_args

from pydantic import model_validator

from seisrate.study.base import Names, Section, key

Format = Literal["csv", "hmtk", "quakeml", "geojson", "nshm", "xlsx", "nrml"]

EXPORT_FILES: dict[Format, str] = {
    "csv": "catalog.csv",
    "hmtk": "catalog_hmtk.csv",
    "quakeml": "catalog_quakeml.xml",
    "geojson": "catalog.geojson",
    "nshm": "catalog_nshm.txt",
    "xlsx": "rates.xlsx",
    "nrml": "source_model.xml",
}
"""The name of each format's file, in the folder `export/`."""


class Nrml(Section):
    """What OpenQuake's source model needs and no result gives, such as the depths and mechanism of area sources."""

    fits: Names | None = key(None, "The fits that become area sources. Default: each that overlaps no earlier one.")
    tectonic_region: str = key("Active Shallow Crust", "Of every source.")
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


class Export(Section):
    """The files for other programs. A format is written only if the study has the results that it holds."""

    formats: list[Format] = key(list(get_args(Format)), "What to write.")
    nrml: Nrml = key({}, "What a source model needs and a catalog cannot say.", validate_default=True)
