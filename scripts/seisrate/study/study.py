"""The whole study, and the checks that span its sections."""

from typing import Self

from pydantic import model_validator

from seisrate.errors import suggest
from seisrate.study.base import REQUIRED, Name, Period, Region, Section, key, require_distinct
from seisrate.study.catalog import Catalog, Derivation, Magnitudes, Simulate
from seisrate.study.export import Export
from seisrate.study.faults import Faults
from seisrate.study.fit_entries import FitEntry
from seisrate.study.hazard import Hazard
from seisrate.study.limits import CatalogLimits
from seisrate.study.recurrence import Fit


class Study(Section):
    """Everything that a study file says. Each section checks its own keys; this class checks that they agree."""

    name: Name = key(REQUIRED, "Results go to `results/<name>/`.")
    description: str | None = key(None, "Shown at the top of the report and the summary.")
    data_dir: str = key(".", "What paths are relative to; itself relative to the study file.")
    period: Period = key({}, "The time that the catalog covers.", validate_default=True)
    regions: dict[str, Region] = key({}, "Regions by name. Wherever a region is wanted, give its name or its keys.")
    simulate: Simulate | None = key(None, "Simulate a Utah-like history, 1850 to 2012, as three raw files.")
    catalog: Catalog | None = key(None, "From raw catalogs to a uniform, declustered one.")
    derive_relations: list[Derivation] = key([], "Conversion relations to fit. `relations: derived` adopts them.")
    recurrence: list[FitEntry] = key([], "Magnitude-frequency fits.")
    faults: Faults | None = key(None, "Fault sources and their logic trees.")
    hazard: Hazard | None = key(None, "Near-fault hazard.")
    export: Export = key({}, "Files for other programs.", validate_default=True)

    @property
    def magnitudes(self) -> Magnitudes:
        """The catalog's magnitude settings, or their defaults if the study has no catalog."""
        return self.catalog.magnitudes if self.catalog else Magnitudes()

    def resolved_fits(self) -> list[FitEntry]:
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

    @property
    def limits(self) -> CatalogLimits:
        """What the catalog is cut to."""
        return CatalogLimits(period=self.period, minimum=self.magnitudes.minimum)

    @model_validator(mode="after")
    def _check_sections_agree(self) -> Self:
        if self.catalog is None:
            self._check_nothing_needs_a_catalog()
        else:
            self._check_catalog(self.catalog)
        self._check_derivations()
        for entry in self.recurrence:
            if entry.zones is None:
                self._check_fit(entry.as_fit())
        self._check_fit_names()
        self._check_hazard()
        return self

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
            self.export.nrml.source_depths_km(fit)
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

    def _check_hazard(self) -> None:
        if self.hazard is None or self.faults is not None:
            return
        if self.hazard.offset or self.hazard.ground_motion:
            raise ValueError("hazard: needs a `faults` section")
