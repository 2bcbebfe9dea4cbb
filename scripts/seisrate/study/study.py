"""The whole study, and the checks that span its sections."""

from typing import Self

from pydantic import model_validator

from seisrate.earth.times import decimal_year
from seisrate.errors import suggest
from seisrate.study.base import REQUIRED, Name, Period, Region, Section, key, require_distinct
from seisrate.study.catalog import Catalog, Derivation, Magnitudes, Simulate
from seisrate.study.export import Export
from seisrate.study.faults import Faults
from seisrate.study.hazard import Hazard
from seisrate.study.recurrence import Fit


class Study(Section):
    name: Name = key(REQUIRED, "Results go to `results/<name>/`.")
    description: str | None = key(None, "Shown at the top of the report and the summary.")
    data_dir: str = key(".", "What paths are relative to; itself relative to the study file.")
    period: Period = key({}, "The time that the catalog covers.", validate_default=True)
    regions: dict[str, Region] = key({}, "Regions by name. Wherever a region is wanted, give its name or its keys.")
    simulate: Simulate | None = key(None, "Simulate a Utah-like history, 1850 to 2012, as three raw files.")
    catalog: Catalog | None = key(None, "From raw catalogs to a uniform, declustered one.")
    derive_relations: list[Derivation] = key([], "Conversion relations to fit. `relations: derived` adopts them.")
    recurrence: list[Fit] = key([], "Magnitude-frequency fits.")
    faults: Faults | None = key(None, "Fault sources and their logic trees.")
    hazard: Hazard | None = key(None, "Near-fault hazard.")
    export: Export = key({}, "Files for other programs.", validate_default=True)

    @model_validator(mode="after")
    def _sections_agree(self) -> Self:
        self._check_catalog()
        self._check_derivations()
        for fit in self.recurrence:
            self._check_fit(fit)
        fits = [fit.name for fit in self.recurrence]
        require_distinct(fits, "fits")
        background = [self.faults.background.fit] if self.faults and self.faults.background else []
        for where, names in (("faults.background.fit", background), ("export.nrml.fits", self.export.nrml.fits)):
            for name in names or []:
                if name not in fits:
                    raise ValueError(f"{where}: there is no fit '{name}'. {suggest(name, fits)}")
        if self.hazard and (self.hazard.offset or self.hazard.ground_motion) and not self.faults:
            raise ValueError("hazard: needs a `faults` section")
        return self

    def resolved_fits(self) -> list[Fit]:
        """The fits, with what each leaves to the rest of the study filled in."""
        magnitudes = self.catalog.magnitudes if self.catalog else Magnitudes()
        shared = {"end": self.period.end, "rounding": magnitudes.rounding, "n_star_b": magnitudes.b_value}
        return [
            fit.model_copy(update={name: value for name, value in shared.items() if getattr(fit, name) is None})
            for fit in self.recurrence
        ]

    def _check_catalog(self) -> None:
        if self.catalog is None:
            if self.recurrence or any(derivation.pairs is None for derivation in self.derive_relations):
                raise ValueError("`recurrence`, and `derive_relations` without `pairs`, need a `catalog` section")
            return
        for source in self.catalog.sources:
            if source.simulated and not self.simulate:
                raise ValueError(f"catalog.sources[{source.name}]: `simulated` needs a `simulate` section")
            if source.fdsn and source.fdsn.start is None and self.period.start is None:
                raise ValueError(f"catalog.sources[{source.name}].fdsn: give `start`, here or in `period`")
        if "derived" in self.catalog.magnitudes.relations and not self.derive_relations:
            raise ValueError("catalog.magnitudes.relations: `derived` needs a `derive_relations` section")

    def _check_derivations(self) -> None:
        names = [derivation.name for derivation in self.derive_relations]
        require_distinct(names, "derived relations")
        for index, derivation in enumerate(self.derive_relations):
            if derivation.feeds is not None and derivation.feeds not in names[:index]:
                raise ValueError(
                    f"derive_relations[{derivation.name}].feeds: no earlier relation is named "
                    f"'{derivation.feeds}'. {suggest(derivation.feeds, names[:index])}"
                )

    def _check_fit(self, fit: Fit) -> None:
        """Years or magnitudes that the catalog has been cut short of would give too low a rate."""
        where = f"recurrence[{fit.name}]"
        starts = [decimal_year(row.start) for row in fit.table]
        end = fit.end if fit.end is not None else self.period.end
        if self.period.start is not None and starts and min(starts) < decimal_year(self.period.start):
            raise ValueError(f"{where}: completeness starts in {min(starts):g}, before `period.start`. Move one")
        if end is not None and starts and max(starts) >= decimal_year(end):
            raise ValueError(f"{where}: completeness starts in {max(starts):g}, not before the end. Move one")
        if end is not None and self.period.end is not None and decimal_year(end) > decimal_year(self.period.end):
            raise ValueError(f"{where}: `end` is after `period.end`. Move one")
        minimum = self.catalog.magnitudes.minimum if self.catalog else None
        if minimum is not None and minimum > fit.first_edge + 1e-6:
            raise ValueError(f"{where}: the first bin starts below `catalog.magnitudes.minimum`, {minimum:g}. Move one")
