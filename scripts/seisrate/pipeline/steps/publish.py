"""The settings of the rules for the source model, the figures, the exports and the report."""

from dataclasses import dataclass, field, replace
from typing import Literal

from seisrate.pipeline.step import ONLY_IF_SET, Step, files_in_settings, without
from seisrate.study.base import Region
from seisrate.study.catalog import Convention, ExclusionZone, Simulate
from seisrate.study.choices import Choice, list_choices
from seisrate.study.export import Export, Nrml
from seisrate.study.grids import Grid
from seisrate.study.hazard import GroundMotion
from seisrate.study.site_hazard.given_zones import GivenZone
from seisrate.study.study import Study


@dataclass(frozen=True)
class ModelSettings:
    """What a source model needs that no table gives."""

    nrml: Nrml
    has_fits: bool
    background_grids: list[Grid]
    """The study's grids, if a background names any."""
    choices: list[Choice]
    catalog_region: Region | None
    given_zones: list[GivenZone]


def _model(study: Study) -> ModelSettings | None:
    if "nrml" not in study.export_formats():
        return None
    return ModelSettings(
        nrml=study.export.nrml,
        has_fits=bool(study.recurrence),
        background_grids=study.resolved_grids() if study.export.nrml.background_grid_names else [],
        choices=list_choices(study.catalog if study.recurrence else None),
        catalog_region=study.catalog.region if study.catalog else None,
        given_zones=study.hazard.zones if study.hazard else [],
    )


@dataclass(frozen=True)
class FigureSettings:
    """What figures show besides the tables. Each part is given only what it draws."""

    is_simulated: bool
    region: Region | None = None
    fit_regions: dict[str, Region] | None = None
    entries: list[str] | None = None
    """Of `recurrence`, by name."""
    nrml: Nrml | None = None
    grids: list[Grid] | None = None
    zones: list[ExclusionZone] | None = None
    truth: Simulate | None = None
    ground_motion: list[GroundMotion] | None = None
    interface_bottoms_km: dict[str, float] = field(default_factory=dict, metadata=ONLY_IF_SET)
    omits_borders: bool = field(default=False, metadata=ONLY_IF_SET)


def _figures(study: Study) -> dict[str, FigureSettings]:
    """Take the settings of each part that the study has, in the order of the report."""
    is_simulated = study.simulate is not None
    zoned = [entry.name for entry in study.recurrence if entry.zones]
    parts = {}
    if study.catalog:
        # A fit that covers the catalog's own region is not drawn again, nor a second set of zones.
        region = study.catalog.region
        fit_regions = {
            entry.name: entry.region for entry in study.recurrence if entry.region and entry.region != region
        }
        exclusion_zones = study.catalog.cull.exclusion_zones
        parts["catalog"] = FigureSettings(is_simulated, region, fit_regions, zoned[:1], zones=exclusion_zones)
    if study.catalog and study.catalog.slabs:
        bottoms_km = {slab.name: slab.interface_bottom_km for slab in study.catalog.slabs}
        parts["classes"] = FigureSettings(is_simulated, interface_bottoms_km=bottoms_km)
    if study.derive_relations:
        parts["relations"] = FigureSettings(is_simulated)
    if study.recurrence:
        parts["recurrence"] = FigureSettings(is_simulated, nrml=study.export.nrml, truth=study.simulate)
    if zoned:
        parts["zones"] = FigureSettings(is_simulated, nrml=study.export.nrml)
    if study.grids:
        parts["grids"] = FigureSettings(is_simulated, nrml=study.export.nrml, grids=study.resolved_grids())
    if study.recurrence and study.other_choices:
        parts["alternatives"] = FigureSettings(is_simulated, entries=[entry.name for entry in study.recurrence])
    if study.faults:
        parts["faults"] = FigureSettings(is_simulated, study.faults.region)
    if study.recurrence:
        parts["evaluation"] = FigureSettings(is_simulated)
    if study.hazard:
        parts["hazard"] = FigureSettings(is_simulated, ground_motion=study.hazard.ground_motion)
    return {part: replace(settings, omits_borders=not study.has_borders) for part, settings in parts.items()}


@dataclass(frozen=True)
class ExportSettings:
    """What to export, and what the files must say that the tables do not."""

    is_simulated: bool
    name: str
    export: Export
    """Its `formats` are those that the study both asks for and has the results for."""
    grids: list[Grid]
    catalog_region: Region | None
    convention: Convention | None
    b_value: float | Literal["fitted"] | None


def _export(study: Study) -> ExportSettings:
    return ExportSettings(
        is_simulated=study.simulate is not None,
        name=study.name,
        export=study.export.model_copy(update={"formats": study.export_formats()}),
        grids=study.resolved_grids(),
        catalog_region=study.catalog.region if study.catalog else None,
        convention=study.magnitudes.convention if study.catalog else None,
        b_value=study.magnitudes.b_value if study.catalog else None,
    )


@dataclass(frozen=True)
class ReportSettings:
    """The whole study but for its `data_dir`, so that the report is the same wherever the data is."""

    study: Study

    @property
    def regions(self) -> list[Region]:
        """Those of the catalog and of the faults, for the first map."""
        sections = (self.study.catalog, self.study.faults)
        return [section.region for section in sections if section and section.region]

    @property
    def given_zones(self) -> list[Region]:
        """The regions of `hazard.zones`, for the same."""
        return [zone.region for zone in (self.study.hazard.zones if self.study.hazard else []) if zone.region]


MODEL = Step("build_source_model", ModelSettings, _model)
FIGURES = Step("draw_figures", FigureSettings, _figures, is_checked=False)
EXPORT = Step("export_results", ExportSettings, _export)
REPORT = Step(
    "write_report",
    ReportSettings,
    lambda study: ReportSettings(without(study, "data_dir")),
    # It reads only the relations and some outlines. The other files' hashes come from the jobs' receipts.
    files=lambda settings, data_dir: files_in_settings(
        [settings.study.magnitudes, settings.regions, settings.given_zones], data_dir
    ),
    is_checked=False,
)
