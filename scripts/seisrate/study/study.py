"""The whole study, and the checks that span its sections."""

from pathlib import Path
from typing import Annotated, Self, get_args

from pydantic import Field, PrivateAttr, model_validator

from seisrate.errors import suggest
from seisrate.messages import Message
from seisrate.study.base import REQUIRED, Name, Period, Region, Section, Time, key, require_distinct
from seisrate.study.catalog import Alternative, Catalog, Derivation, Magnitudes, Simulate
from seisrate.study.export import Export, Format, Maps
from seisrate.study.faults import Faults
from seisrate.study.fit_entries import FitEntry
from seisrate.study.grids import Grid, check_size_of_region
from seisrate.study.hazard import Hazard
from seisrate.study.limits import CatalogLimits
from seisrate.study.recurrence import Fit
from seisrate.study.slabs import check_selection


class Evaluation(Section):
    """The tests of the fits, the grids and the whole model. They are made without this section too."""

    learn_end: Time | None = key(
        None, "Refit on the events before this, and test on the rest. Default: the year that leaves a third of them."
    )
    level: float = key(0.05, "A test fails if its p-value is below this.", ge=0.001, le=0.2)


class Study(Section):
    """Everything that a study file says. Each section checks its own keys; this class checks that they agree."""

    name: Name = key(REQUIRED, "Results go to `results/<name>/`.")
    description: str | None = key(None, "Shown at the top of the report and the summary.")
    data_dir: str = key(".", "What paths are relative to; itself relative to the study file.")
    data_notes: dict[str, Annotated[str, Field(min_length=1)]] | None = key(
        None, "Where each file comes from, by its name in the study. It is shown if the file is missing."
    )
    period: Period = key({}, "The time that the catalog covers.", validate_default=True)
    regions: dict[str, Region] = key({}, "Regions by name. Wherever a region is wanted, give its name or its keys.")
    simulate: Simulate | None = key(None, "Simulate a Utah-like history, 1850 to 2012, as three raw files.")
    catalog: Catalog | None = key(None, "From raw catalogs to a homogenised, declustered one.")
    derive_relations: list[Derivation] = key([], "Conversion relations to fit. `relations: derived` adopts them.")
    recurrence: list[FitEntry] = key([], "Magnitude-frequency fits.")
    grids: list[Grid] | None = key(None, "Smoothed seismicity.")
    faults: Faults | None = key(None, "Fault sources and their logic trees.")
    hazard: Hazard | None = key(None, "Ground motion at sites, and surface offset.")
    evaluation: Evaluation | None = key(None, "The tests of the model against its catalog.")
    export: Export = key({}, "Files for other programs.", validate_default=True)
    maps: Maps | None = key(None, "What the maps show.")

    _table_messages: list[Message] = PrivateAttr(default_factory=list)
    _table_files: dict[str, Path] = PrivateAttr(default_factory=dict)
    _site_counts: dict[str, int] = PrivateAttr(default_factory=dict)

    @property
    def table_messages(self) -> list[Message]:
        """What there is to say of the files of completeness, which are read with the study and by no job."""
        return self._table_messages

    @property
    def table_files(self) -> dict[str, Path]:
        """Those files, by the names that the study gives them."""
        return self._table_files

    @property
    def site_counts(self) -> dict[str, int]:
        """The number of sites of each entry of `hazard.ground_motion`. It says how many jobs are to share them."""
        return self._site_counts

    @property
    def magnitudes(self) -> Magnitudes:
        """The catalog's magnitude settings, or their defaults if the study has no catalog."""
        return self.catalog.magnitudes if self.catalog else Magnitudes()

    @property
    def has_borders(self) -> bool:
        """Whether its maps show political borders."""
        return self.maps is None or self.maps.borders

    def fit_entries(self) -> list[FitEntry]:
        """Return the entries of `recurrence`, with the study's `end`, `rounding` and `n_star_b` where they lack one."""
        study_values = {
            "end": self.period.end,
            "rounding": self.magnitudes.rounding,
            "n_star_b": self.magnitudes.b_value,
        }
        fits = []
        for fit in self.recurrence:
            inherited = {name: value for name, value in study_values.items() if getattr(fit, name) is None}
            fits.append(fit.model_copy(update=inherited))
        return fits

    def resolved_grids(self) -> list[Grid]:
        """Return the grids, each with its spacing, and with its region unless that is its fit's zones."""
        grids: dict[str, Grid] = {}
        for grid in self.grids or []:
            if grid.mix is not None:
                first = grids[grid.mix[0].grid]
                inherited = {
                    "region": grid.region or first.region,
                    "spacing_degrees": grid.spacing_degrees or first.spacing,
                }
            else:
                entry = next(entry for entry in self.recurrence if entry.names(grid.fit or ""))
                catalog_region = self.catalog.region if self.catalog and entry.zones is None else None
                inherited = {"region": grid.region or entry.region or catalog_region, "spacing_degrees": grid.spacing}
            grids[grid.name] = grid.model_copy(update=inherited)
        return list(grids.values())

    def export_formats(self) -> list[Format]:
        """Return the formats that the study asks for and has something to put in."""
        formats = []
        for kind in get_args(Format):
            if kind == "xlsx":
                has_content = bool(self.recurrence or self.faults or self.hazard)
            elif kind == "nrml":
                has_content = bool(self.recurrence or self.faults or (self.hazard and self.hazard.zones))
            elif kind in ("csep", "raster"):
                has_content = bool(self.grids)
            elif kind == "gpkg":
                has_content = any(entry.zones for entry in self.recurrence)
            else:
                has_content = self.catalog is not None
            if has_content and kind in self.export.formats:
                formats.append(kind)
        return formats

    def under(self, alternative: Alternative) -> Self:
        """Return the study as it would be with an alternative's choices."""
        assert self.catalog is not None, "an alternative is part of the catalog"
        choices = {"magnitudes": alternative.magnitudes, "decluster": alternative.decluster, "alternatives": None}
        return self.model_copy(update={"catalog": self.catalog.model_copy(update=choices)})

    @property
    def other_choices(self) -> list[Alternative]:
        """The alternatives that differ from the study's own choice."""
        return self.catalog.other_choices if self.catalog else []

    @property
    def limits(self) -> CatalogLimits:
        """What the catalog is cut to."""
        slab_names = self.catalog.slab_names if self.catalog else []
        return CatalogLimits(period=self.period, minimum=self.magnitudes.minimum, slab_names=slab_names)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_sections_agree()
        return self

    def _check_sections_agree(self) -> None:
        if self.catalog is None:
            self._check_nothing_needs_a_catalog()
        else:
            self._check_catalog(self.catalog)
        if self.evaluation is not None and not self.recurrence:
            raise ValueError("evaluation: needs a `recurrence` section, whose events the model is tested on")
        self._check_derivations()
        for entry in self.recurrence:
            if entry.zones is None:
                self._check_fit(entry.as_fit())
        self._check_fit_names()
        self._check_grids()
        self._check_selections()
        self._check_alternatives()
        self._check_what_faults_name()
        self._check_hazard()

    def _check_selections(self) -> None:
        choosers: list[FitEntry | Grid] = [*self.recurrence, *(self.grids or [])]
        for chooser in choosers:
            try:
                check_selection(chooser.classes, chooser.slab, self.limits.slab_names)
            except ValueError as error:
                raise ValueError(f"{chooser.place}: {error}") from None

    def _check_alternatives(self) -> None:
        for alternative in self.other_choices:
            variant = self.under(alternative)
            try:
                variant._check_sections_agree()
            except ValueError as error:
                raise ValueError(f"catalog.alternatives[{alternative.name}]: {error}") from None

    def _check_grids(self) -> None:
        names = [grid.name for grid in self.grids or []]
        require_distinct(names, "grids")
        for number, grid in enumerate(self.grids or []):
            for key_name, fit_name in (("fit", grid.fit), ("scale_to", grid.scale_to)):
                if fit_name is not None:
                    self._require_fit(fit_name, place=f"{grid.place}.{key_name}")
            for part in grid.mix or []:
                if part.grid not in names[:number]:
                    hint = suggest(part.grid, names[:number])
                    raise ValueError(f"{grid.place}.mix: no earlier grid is named '{part.grid}'. {hint}")
        for grid in self.resolved_grids():
            try:
                if grid.region is not None:
                    check_size_of_region(grid.region, grid.spacing)
                for entry in self.recurrence:
                    if entry.name == grid.fit and entry.zones is None:
                        self.export.nrml.source_kind(grid.narrowed(entry))
            except ValueError as error:
                raise ValueError(f"{grid.place}: {error}") from None

        for background in self.export.nrml.background or []:
            for name in background.fits or []:
                self._require_fit(name, place="export.nrml.background")
            for name in background.grid_names:
                if name not in names:
                    raise ValueError(f"export.nrml.background: there is no grid '{name}'. {suggest(name, names)}")

    def _check_nothing_needs_a_catalog(self) -> None:
        derives_from_catalog = any(derivation.pairs is None for derivation in self.derive_relations)
        if self.recurrence or derives_from_catalog:
            raise ValueError("`recurrence`, and `derive_relations` without `pairs`, need a `catalog` section")

    def _check_catalog(self, catalog: Catalog) -> None:
        for source in catalog.sources:
            if source.simulated and not self.simulate:
                raise ValueError(f"catalog.sources[{source.name}]: `simulated` needs a `simulate` section")
            if source.fdsn and source.fdsn.start is None and self.period.start is None:
                raise ValueError(f"catalog.sources[{source.name}].fdsn: give `start`, here or in `period`")
        if "derived" in catalog.magnitudes.relations and not self.derive_relations:
            raise ValueError("catalog.magnitudes.relations: `derived` needs a `derive_relations` section")

    def _check_derivations(self) -> None:
        require_distinct([derivation.name for derivation in self.derive_relations], "derived relations")
        earlier_names: list[str] = []
        for derivation in self.derive_relations:
            if derivation.feeds is not None and derivation.feeds not in earlier_names:
                raise ValueError(
                    f"derive_relations[{derivation.name}].feeds: no earlier relation is named "
                    f"'{derivation.feeds}'. {suggest(derivation.feeds, earlier_names)}"
                )
            earlier_names.append(derivation.name)

    def _check_fit(self, fit: Fit) -> None:
        try:
            self.limits.check(fit)
            self.export.nrml.source_kind(fit)
        except ValueError as error:
            raise ValueError(f"{fit.place}: {error}") from None

    def _check_fit_names(self) -> None:
        require_distinct([fit.name for fit in self.recurrence], "fits")
        for entry in self.recurrence:
            for other in self.recurrence:
                if other is not entry and entry.names(other.name):
                    raise ValueError(f"{other.place}: this could be the name of a zone of '{entry.name}'. Rename it")
        if self.faults and self.faults.background:
            self._require_fit(self.faults.background.fit, place="faults.background.fit")
        for name in self.export.nrml.fits or []:
            self._require_fit(name, place="export.nrml.fits")

    def _require_fit(self, name: str, place: str) -> None:
        fit_names = [fit.name for fit in self.recurrence]
        if not any(entry.names(name) for entry in self.recurrence):
            raise ValueError(f"{place}: there is no fit '{name}'. {suggest(name, fit_names)}")

    def _check_what_faults_name(self) -> None:
        slab_names = [slab.name for slab in (self.catalog.slabs if self.catalog else None) or []]
        for name in self.faults.named("slab") if self.faults else []:
            if name not in slab_names:
                raise ValueError(
                    f"faults: there is no slab '{name}' under `catalog.slabs`. {suggest(name, slab_names)}"
                )
        for name in self.faults.named("fit") if self.faults else []:
            self._require_fit(name, place="faults: rate.fit")

    def _check_hazard(self) -> None:
        for zone in self.hazard.zones if self.hazard else []:
            if zone.slab is not None and zone.slab not in self.limits.slab_names:
                hint = suggest(zone.slab, self.limits.slab_names)
                raise ValueError(f"hazard.zones[{zone.name}].slab: `catalog.slabs` has no '{zone.slab}'. {hint}")
        if self.hazard is None or self.faults is not None:
            return
        if self.hazard.offset:
            raise ValueError("hazard: needs a `faults` section")
        if self.hazard.ground_motion and not (self.recurrence or self.hazard.zones):
            raise ValueError("hazard: needs a `faults` section, a `recurrence` section or `hazard.zones`")
