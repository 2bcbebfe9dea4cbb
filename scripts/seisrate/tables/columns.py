"""Every column of every table, defined once. The schemas, the Parquet metadata and the docs come from here."""

import math
from typing import NamedTuple


class Column(NamedTuple):
    type: str
    meaning: str
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    values: tuple[str, ...] = ()


def _text(meaning: str, *values: str) -> Column:
    return Column("text", meaning, values=values)


def _number(meaning: str, unit: str = "", low: float = -math.inf, high: float = math.inf) -> Column:
    return Column("number", meaning, unit, low, high)


def _magnitude(meaning: str) -> Column:
    return _number(meaning, "M", -10, 15)


def _rate(meaning: str) -> Column:
    return _number(meaning, "1/year", 0)


def _share(meaning: str) -> Column:
    return _number(meaning, "", 0, 1 + 1e-9)


def _count(meaning: str) -> Column:
    return Column("integer", meaning, low=0)


PRECISIONS = ("second", "minute", "hour", "day", "month", "year")
FRACTILES = {"05": 0.05, "16": 0.16, "50": 0.5, "84": 0.84, "95": 0.95}
FATES = ("mainshock", "dependent", "duplicate", "unsized", "culled", "dropped", "rejected")

COLUMNS: dict[str, Column] = {
    # Records and events
    "source": _text("The catalog source or the fault source, as the study names it."),
    "record_id": _text("The agency's id, or `h` and a hash of time and place. Repeats get a `~` suffix."),
    "event_id": _text("`source:record_id` of the event's preferred record."),
    "other_event_id": _text("The other event of the pair."),
    "file": _text("The raw file, relative to the data folder."),
    "line": _count("Its line, from 1; a workbook's row; a GeoJSON feature's number."),
    "text": _text("The raw text."),
    "time": Column("time", "Origin time, or the start of the span that its precision leaves open.", "UTC"),
    "time_precision": _text("The finest part of the time that was given.", *PRECISIONS),
    "latitude": _number("Latitude.", "degrees north", -90, 90),
    "longitude": _number("Longitude.", "degrees east", -180, 180),
    "depth_km": _number("Depth.", "km", -15, 1000),
    "event_type": _text("earthquake, blast, mining, induced, deleted, non-tectonic, or the file's own word."),
    "repeat_of": _text("The record of the same source that this one repeats, or that revises it."),
    "note": _text("What was assumed, carried over or left out."),
    "reason": _text("Why."),
    "kind": _text("What kind of row this is."),
    "detail": _text("The particulars."),
    "match": _text("How the record came to its event.", "preferred", "window", "edit", "repeat", "dropped"),
    "seconds_apart": _number("From the event's origin.", "s", 0),
    "km_apart": _number("From the event's epicentre.", "km", 0),
    "fate": _text("Where the line ended.", *FATES),
    "step": _text("The step that decided it."),
    # Sizes
    "scale": _text("The size scale, after aliases."),
    "agency": _text("Who measured it, after aliases."),
    "value": _number("As reported, in the units of its scale or quantity."),
    "sigma": _number("Standard error.", "M", 0),
    "rounding": _number("The step that the value was reported in; for a converted M, that step in units of M.", "", 0),
    "is_preferred": Column("flag", "The record's own preferred magnitude."),
    "relation": _text("The relation that was applied, and those that it feeds."),
    "rank": _count("1 measured Mw, 2 converted instrumental, 3 felt area or intensity, 4 taken as M; 0 none."),
    "shift": _number("What the convention added; part of `magnitude`.", "M"),
    "magnitude": _magnitude("Moment magnitude; in a table of rates or probabilities, the threshold."),
    "weight": _share("Its weight."),
    "basis": _text("The relations that M rests on."),
    "is_mainshock": Column("flag", "Not dependent on any other event."),
    "role": _text("In its cluster.", "mainshock", "foreshock", "aftershock"),
    "cluster_id": _text("The `event_id` of the cluster's mainshock."),
    "parent_id": _text("The event whose window, or whose presence in its own, made it dependent."),
    # Recurrence
    "fit": _text("The fit's name."),
    "m_low": _magnitude("The bin's lower edge, included."),
    "m_high": _magnitude("Its upper edge."),
    "start_year": _number("When counting starts.", "decimal year"),
    "end_year": _number("When it ends.", "decimal year"),
    "start_year_low": _number("5% point of the start's posterior.", "decimal year"),
    "start_year_high": _number("Its 95% point.", "decimal year"),
    "given_start_year": _number("The start that the fit uses.", "decimal year"),
    "years": _number("Length of the period or window.", "years", 0),
    "is_complete": Column("flag", "The event lies in this bin's period."),
    "is_own_bin": Column("flag", "The event's M itself lies in this bin."),
    "count": _count("Number of events, uncorrected."),
    "n_star": _number("Equivalent count, corrected for magnitude error.", "", 0),
    "n_star_b": _number("The b that N* used.", "", 0),
    "expected": _number("The sum of N* that the fit predicts.", "", 0),
    "z_score": _number("Observed less expected, in standard deviations."),
    "p_value": _share("The chance of so large a departure if the model holds."),
    "statistic": _number("The test's statistic."),
    "is_warning": Column("flag", "Needs a person's attention."),
    "b_value": _number("Gutenberg-Richter slope."),
    "b_sigma": _number("Its standard error, from the curvature of the likelihood.", "", 0),
    "b_sigma_sandwich": _number("Its standard error allowing for N*, as the intervals use.", "", 0),
    "ln_rate_sigma": _number("Standard error of ln `annual_rate`, likewise.", "", 0),
    "correlation": _number("Between b and ln `annual_rate`.", "", -1, 1),
    "m_min": _magnitude("The smallest magnitude counted."),
    "m_max": _magnitude("The largest."),
    "annual_rate": _rate("Of the bin; in other tables, at or above the row's threshold or `m_min`."),
    "annual_rate_low": _rate("Lower end of its 90% interval, which includes the error of b."),
    "annual_rate_high": _rate("Upper end."),
    "annual_rate_m5": _rate("Of M ≥ 5."),
    "b_value_uncorrected": _number("b from plain counts, without N*."),
    "annual_rate_uncorrected": _rate("The rate from plain counts."),
    "variant": _text("What was changed."),
    "branch": _count("The branch's number."),
    "x": _number("The measure to convert."),
    "y": _number("The measure that it is converted to."),
    "residual": _number("`y` less the relation's value.", "M"),
    "intercept": _number("The relation's constant."),
    "slope": _number("Its coefficient of x, or of ln x."),
    "sqrt_slope": _number("Its coefficient of the square root of x."),
    "intercept_sigma": _number("Standard error of `intercept`.", "", 0),
    "slope_sigma": _number("Standard error of `slope`.", "", 0),
    "sqrt_slope_sigma": _number("Standard error of `sqrt_slope`.", "", 0),
    "residual_sigma": _number("Standard deviation of the residuals, before term A.", "M", 0),
    # Faults
    "system": _text("The fault system that the source is a rupture of."),
    "segment": _text("The segment."),
    "segments": _text("The segments that it breaks, as a JSON list."),
    "rupture_model": _text("The system's rupture model."),
    "shared_branch": _count("Numbers the choices that all ruptures of a system make together."),
    "choices": _text("The choice at each node of the tree, as a JSON object."),
    "placeholders": _text("The keys whose values are stand-ins."),
    "method": _text("How the rate or the relation was found."),
    "slip_rule": _text("How slip went onto the plane.", "net", "vertical", "horizontal"),
    "scaling": _text("The scaling law."),
    "mfd_model": _text("The magnitude distribution.", "single", "truncated_exponential", "youngs_coppersmith"),
    "style": _text("Style of faulting.", "strike_slip", "normal", "reverse"),
    "rake": _number("Rake.", "degrees", -180, 180),
    "dip": _number("Dip; with several, the one that gives the same width.", "degrees", 0, 90),
    "length_km": _number("Length.", "km", 0),
    "area_km2": _number("Area, less the aseismic part.", "km²", 0),
    "floating_fraction": _share("The share of that length which a characteristic rupture breaks."),
    "slip_mm_yr": _number("Mean slip rate on the plane.", "mm/year", 0),
    "displacement_m": _number("Displacement.", "m", 0),
    "characteristic_rate": _rate("Of the single magnitude, or of the distribution's top half unit."),
    "recurrence_years": _number("One over `annual_rate`; empty where that is 0.", "years", 0),
    "moment_rate": _number("Seismic moment released.", "N m/year", 0),
    "available_moment_rate": _number("What the segment's slip rate supplies.", "N m/year", 0),
    "moment_ratio": _number("Released over available.", "", 0),
    "aperiodicity": _number("Of the Brownian passage time model.", "", 0),
    "elapsed_years": _number("Since the last earthquake.", "years", 0),
    "planes": _text("JSON: for each segment, its trace's id and its (top, bottom, dip) layers."),
    "trace_id": _text("Names a trace."),
    "part": _count("Numbers the unbroken pieces of a trace."),
    "n_branches": _count("End branches in its tree."),
    "method_weight": _share("The weight of this method, and of these inputs, in the tree."),
    "quantity": _text("What `value` is: recurrence_years, annual_rate, vertical_mm_yr or slip_mm_yr."),
    "node": _text("The node of the logic tree."),
    "low_choice": _text("The choice that gives the lowest mean rate."),
    "high_choice": _text("And the highest."),
    "low_rate": _rate("That lowest mean."),
    "high_rate": _rate("That highest mean."),
    "swing": _number("Their difference over the source's mean rate.", "", 0),
    "probability": _share("Of one or more; time-dependent on the branches that say so."),
    "probability_low": _share("Its 5% fractile over the trees and the background's errors."),
    "probability_high": _share("Its 95% fractile."),
    "poisson_probability": _share("The same with every branch Poisson."),
    **{f"annual_rate_p{name}": _rate(f"Its {name}% fractile over the tree.") for name in FRACTILES},
    # Hazard
    "name": _text("The entry's name in the study."),
    "return_period_years": _number("One over the annual rate of exceedance.", "years", 0),
    **{f"displacement_p{name}_m": _number(f"Its {name}% fractile over the tree.", "m", 0) for name in FRACTILES},
    "period_s": _number("Spectral period; 0 is peak acceleration.", "s", 0),
    **{f"c{n}": _number(f"Coefficient C{n} of the hanging-wall model.") for n in (1, 2, 3, 4)},
    "rms": _number("Misfit to the mean of the three models.", "ln units", 0),
    "rx_km": _number("Distance across strike, positive over the hanging wall.", "km"),
    "width_km": _number("Down-dip width.", "km", 0),
    "ln_factor": _number("A ground-motion model's hanging-wall term.", "ln units"),
    "site": _count("The site's number, from 1."),
    "branch:choice": _text("The choices named in `by`, or `mean`."),
    "model": _text("The ground-motion model, or `mean`."),
    "sa_g": _number("Spectral acceleration.", "g", 0),
    "share": _share("Of the rate of exceeding `sa_g`."),
    "distance_km": _number("The closest that the source comes to the site.", "km", 0),
}
"""A key such as `branch:choice` is the column `branch` with another definition."""
