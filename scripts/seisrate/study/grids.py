"""The `grids` section: a fit's rate, spread over nodes by smoothing its earthquakes."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, Self, TypeVar

from pydantic import model_validator

from seisrate.errors import located
from seisrate.paths import Locate
from seisrate.study.base import REQUIRED, Name, Region, RegionRef, Section, Time, key, require_distinct
from seisrate.study.mechanisms import HypocentralDepths, Mechanisms
from seisrate.study.recurrence import FitKeys
from seisrate.study.site_hazard.source_kinds import slab_setting
from seisrate.study.slabs import Classes

if TYPE_CHECKING:
    from seisrate.earth.regions import Shape

KM_PER_DEGREE = 111.195
_MOST_NODES = 10_000_000
_WEIGHT_TOLERANCE = 1.0001e-4
_USUAL_SPACING_DEGREES = 0.1
_SOURCE_KEYS = ("tectonic_region", "upper_depth_km", "lower_depth_km", "mechanisms", "depths_km", "below_slab_km")

AnyFit = TypeVar("AnyFit", bound=FitKeys)


class Smoothing(Section):
    """A Gaussian kernel, exp(−d² / c²)."""

    kernel: Literal["fixed", "adaptive"] = key(REQUIRED, "Whether c is the same for every event.")
    distance_km: float | None = key(None, "For `fixed`: c, which is √2 times the Gaussian's σ.", gt=0, le=5000)
    neighbour: int | None = key(None, "For `adaptive`: σ is the distance to this nearest other event.", ge=1)
    min_distance_km: float | None = key(None, "The least such σ. Default: 3.", gt=0, le=5000)

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if self.kernel == "fixed" and (self.distance_km is None or self.neighbour or self.min_distance_km):
            raise ValueError("a `fixed` kernel takes `distance_km`, and nothing else")
        if self.kernel == "adaptive" and (self.neighbour is None or self.distance_km):
            raise ValueError("an `adaptive` kernel takes `neighbour`, and may take `min_distance_km`")
        return self

    @property
    def label(self) -> str:
        """Its name in the table of skill, such as `fixed-25`."""
        label = f"{self.kernel}-{self.distance_km or self.neighbour:g}"
        return label if self.min_distance_km is None else f"{label}-{self.min_distance_km:g}km"


class Skill(Section):
    """A test of kernels on later earthquakes, which they do not see."""

    learn_end: Time = key(REQUIRED, "Smooth the events before this, and score on those from it on.")
    trials: list[Smoothing] = key([], "Other kernels to score, beside the grid's own.")


class Part(Section):
    """One grid of a mix."""

    grid: Name = key(REQUIRED, "An earlier grid.")
    weight: float = key(REQUIRED, "The weights sum to 1.", gt=0, le=1)


class Grid(Section):
    """One grid: a smoothed fit, or a weighted mix of earlier grids."""

    name: Name = key(REQUIRED, "The value of `grid` in the tables.")
    fit: Name | None = key(None, "The fit, or the entry with zones, whose events and rate are spread.")
    classes: Classes | None = key(
        None, "Spread only its events of these tectonic classes, with their share of its rate."
    )
    slab: Name | None = key(None, "Spread only those of this slab, likewise.")
    smoothing: Smoothing | None = key(None, "Its kernel.")
    mix: list[Part] | None = key(None, "Or the grids to add up, which have one region and spacing.", min_length=1)
    region: RegionRef | None = key(None, "Where the nodes are. Default: the mixed grids', the fit's or the catalog's.")
    spacing_degrees: float | None = key(None, "Between nodes. Default: the mixed grids', or 0.1.", ge=0.0001, le=10)
    floor: float = key(0.0, "The share of the rate that is spread evenly over the region.", ge=0, le=1)
    scale_to: Name | None = key(None, "Scale the grid so that its nodes in this fit's region have that fit's rate.")
    scale_b: bool | None = key(None, "Give its nodes that fit's b too. Without this they keep their own.")
    skill: Skill | None = key(None, "Score kernels on later earthquakes. It does not change the grid.")
    m_max: float | None = key(None, "Of every node, which keeps its rate at `m_min`. Default: its fit's.", le=11)
    tectonic_region: Name | None = key(None, "Of its source. This and the keys below are by default its fit's.")
    upper_depth_km: float | None = key(None, "The top of its source.", ge=0)
    lower_depth_km: float | None = key(None, "Its bottom.", gt=0)
    mechanisms: Mechanisms | None = key(None, "Its nodal planes.")
    depths_km: HypocentralDepths | None = key(None, "Its hypocentral depths.")
    below_slab_km: HypocentralDepths | None = key(None, "Or their depths below the top of the slab that it follows.")

    @model_validator(mode="after")
    def _check_one_form(self) -> Self:
        if self.mix is None and (self.fit is None or self.smoothing is None):
            raise ValueError("give `fit` and `smoothing`, or `mix`")
        if self.mix is not None:
            if self.fit or self.smoothing or self.skill:
                raise ValueError("a `mix` takes no `fit`, `smoothing` or `skill`")
            if self.classes or self.slab:
                raise ValueError("a `mix` takes no `classes` or `slab`. Give them to the grids that it mixes")
            total = sum(part.weight for part in self.mix)
            if abs(total - 1) > _WEIGHT_TOLERANCE:
                raise ValueError(f"the weights of `mix` sum to {total:.6g}, not 1")
        if self.scale_b and self.scale_to is None:
            raise ValueError("`scale_b` needs `scale_to`, the fit whose b the nodes are to take")
        if self.skill is not None:
            require_distinct([trial.label for trial in self.skill.trials], "trials")
        for kernel in self.kernels:
            check_kernel_width(kernel, self.spacing)
        return self

    @property
    def place(self) -> str:
        """Where the grid stands in the study, as a message names it."""
        return f"grids[{self.name}]"

    @property
    def spacing(self) -> float:
        """In degrees."""
        return self.spacing_degrees or _USUAL_SPACING_DEGREES

    def narrowed(self, fit: AnyFit) -> AnyFit:
        """Return one of its fits as the grid takes it: with the grid's choice of events, and its keys of a source.

        A grid that picks a slab's events out of a wider fit takes none of that fit's keys of a source.
        """
        keys: dict[str, object] = {"slab": self.slab or fit.slab}
        if self.classes is not None:
            keys["classes"] = classes = [each for each in self.classes if each in (fit.classes or self.classes)]
            if slab_setting(classes) != slab_setting(fit.classes):
                keys |= dict.fromkeys(_SOURCE_KEYS)
        if self.depths_km or self.below_slab_km:
            keys |= {"depths_km": None, "below_slab_km": None}
        keys |= {name: getattr(self, name) for name in _SOURCE_KEYS if getattr(self, name) is not None}
        return fit.model_copy(update=keys)

    @property
    def kernels(self) -> list[Smoothing]:
        """Its own kernel, and those of its trials."""
        own = [] if self.smoothing is None else [self.smoothing]
        return own + (self.skill.trials if self.skill else [])


def check_kernel_width(kernel: Smoothing, spacing_degrees: float) -> None:
    """Raise ValueError for a fixed kernel whose width, 2 c, is less than a cell's. It would smooth nothing."""
    cell_km = spacing_degrees * KM_PER_DEGREE
    if kernel.distance_km is not None and 2 * kernel.distance_km < cell_km:
        raise ValueError(
            f"a kernel of {kernel.distance_km:g} km is narrower than its cells, which are {cell_km:.3g} km high, so it "
            "would smooth nothing. Raise `distance_km`, or lower `spacing_degrees`"
        )


def check_size(width_degrees: float, height_degrees: float, spacing_degrees: float) -> None:
    """Raise ValueError for a grid that is too large to hold."""
    count = (int(width_degrees / spacing_degrees) + 1) * (int(height_degrees / spacing_degrees) + 1)
    if count > _MOST_NODES:
        raise ValueError(
            f"it would have {count:,} nodes, and the limit is {_MOST_NODES:,}. Raise `spacing_degrees`, or take a "
            "smaller `region`"
        )


def check_size_of_region(region: Region, spacing_degrees: float) -> None:
    """Check the size of a box. That of any other region is checked when its outline is drawn."""
    if region.west is not None:
        west, east, south, north = region.bounds()
        check_size(east - west + (360 if east < west else 0), north - south, spacing_degrees)


def read_grid_outlines(grids: Sequence[Grid], locate: Locate) -> dict[str, "Shape"]:
    """Return the outline of each grid that has a region, by the grid's name."""
    from seisrate.study.outlines import shape  # It loads NumPy, which planning a run does without.

    outlines = {}
    for grid in grids:
        if grid.region is not None:
            with located(grid.place):
                outlines[grid.name] = shape(grid.region, locate)
    return outlines
