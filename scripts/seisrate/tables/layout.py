"""Every table: where it is, what a row is, and its columns."""

from dataclasses import dataclass

from seisrate.paths import slug
from seisrate.tables.columns import COLUMNS, FRACTILES, Column


@dataclass(frozen=True)
class Table:
    pattern: str
    row: str
    names: str
    """Column names in order. `?` marks one that may be empty, and `!` one that is unique."""

    def path(self, source: str = "") -> str:
        return self.pattern.replace("<source>", slug(source)) + ".parquet"

    @property
    def columns(self) -> dict[str, Column]:
        keys = (name.rstrip("?!") for name in self.names.split())
        return {key.split(":")[0]: COLUMNS[key] for key in keys}

    def marked(self, mark: str) -> set[str]:
        return {name[:-1].split(":")[0] for name in self.names.split() if name.endswith(mark)}


_EVENT = "event_id! source time time_precision latitude longitude depth_km? event_type"
_UNLOCATED = _EVENT.replace("latitude longitude", "latitude? longitude?")
_UNIFORM = f"{_EVENT} magnitude sigma? rounding basis"
_MEASURE = "scale agency? value sigma? rounding is_preferred"
_RATE_FRACTILES = " ".join(f"annual_rate_p{name}?" for name in FRACTILES)
_OFFSET_FRACTILES = " ".join(f"displacement_p{name}_m?" for name in FRACTILES)
_SITE = "name site longitude latitude"

TABLES: dict[str, Table] = {
    "records": Table(
        "catalog/ingested/<source>/records",
        "origin read",
        "record_id! file line time time_precision latitude? longitude? depth_km? event_type repeat_of? note? text",
    ),
    "measures": Table("catalog/ingested/<source>/measures", "size measure", f"record_id {_MEASURE}"),
    "rejected": Table("catalog/ingested/<source>/rejected", "unreadable line", "file line text reason"),
    "merged": Table("catalog/merged", "event", _UNLOCATED),
    "members": Table("catalog/members", "record", "event_id? source record_id match seconds_apart? km_apart? note?"),
    "event_measures": Table(
        "catalog/event_measures",
        "measure of an event, the most preferred first",
        f"event_id source record_id {_MEASURE}",
    ),
    "review": Table(
        "catalog/review", "pair that a person should look at", "kind event_id other_event_id? detail time magnitude?"
    ),
    "culled": Table("catalog/culled", "event kept", _EVENT),
    "excluded": Table("catalog/excluded", "event culled", "event_id! reason"),
    "conversions": Table(
        "catalog/conversions",
        "measure of a kept event, used or not",
        "event_id source record_id scale agency? value relation? rank magnitude? shift? sigma? weight reason",
    ),
    "uniform": Table("catalog/uniform", "event with a magnitude", _UNIFORM),
    "unsized": Table("catalog/unsized", "event without one, or below the minimum", "event_id! reason"),
    "declustered": Table(
        "catalog/declustered",
        "event with a magnitude, dependent or not",
        f"{_UNIFORM} is_mainshock role cluster_id parent_id?",
    ),
    "ledger": Table(
        "catalog/ledger", "record or rejected line", "source file line record_id? event_id? fate step reason"
    ),
    "relation_fits": Table(
        "relations/relation_fits",
        "derived relation",
        "relation! scale method count intercept intercept_sigma slope slope_sigma sqrt_slope sqrt_slope_sigma "
        "residual_sigma sigma",
    ),
    "pairs": Table("relations/pairs", "pair that a relation was fitted to", "relation event_id? x y residual"),
    "periods": Table("recurrence/periods", "fit and bin", "fit m_low m_high start_year end_year years"),
    "completeness": Table(
        "recurrence/completeness",
        "fit, mainshock and bin that it touches",
        "fit event_id m_low is_complete is_own_bin time magnitude sigma? rounding",
    ),
    "n_star": Table("recurrence/n_star", "fit, counted event and bin", "fit event_id m_low is_own_bin n_star n_star_b"),
    "bins": Table("recurrence/bins", "fit and bin", "fit m_low m_high years count n_star expected"),
    "fits": Table(
        "recurrence/fits",
        "fit",
        "fit! b_value b_sigma m_min m_max annual_rate b_sigma_sandwich ln_rate_sigma correlation count n_star "
        "n_star_b b_value_uncorrected? annual_rate_uncorrected?",
    ),
    "rates": Table(
        "recurrence/rates",
        "fit and magnitude, every 0.1 (cumulative)",
        "fit magnitude annual_rate annual_rate_low annual_rate_high annual_rate_uncorrected?",
    ),
    "rate_branches": Table(
        "recurrence/rate_branches",
        "fit and weighted (rate, b) branch",
        "fit branch weight b_value m_min m_max annual_rate annual_rate_m5",
    ),
    "proposed_completeness": Table(
        "recurrence/proposed_completeness",
        "fit and bin",
        "fit m_low start_year? start_year_low? start_year_high? given_start_year count note?",
    ),
    "bin_checks": Table("recurrence/bin_checks", "fit and bin", "fit m_low n_star expected z_score p_value"),
    "diagnostics": Table("recurrence/diagnostics", "fit and check", "fit kind statistic? p_value? is_warning detail"),
    "sensitivity": Table(
        "recurrence/sensitivity", "fit and variant", "fit kind variant b_value? annual_rate_m5? note?"
    ),
    "sources": Table(
        "faults/sources",
        "fault source, with means over its tree",
        f"source! system? segments? n_branches magnitude? annual_rate? {_RATE_FRACTILES} recurrence_years? "
        "moment_rate? placeholders? note?",
    ),
    "skipped": Table("faults/skipped", "fault that lacks what it needs", "source file? line reason"),
    "branches": Table(
        "faults/branches",
        "end branch of a source's tree",
        "source weight magnitude? annual_rate? recurrence_years? choices method? slip_rule? scaling? mfd_model "
        "style? rake? dip? length_km? area_km2? floating_fraction? slip_mm_yr? displacement_m? characteristic_rate? "
        "b_value? m_min? moment_rate? aperiodicity? elapsed_years? shared_branch planes? placeholders?",
    ),
    "mfds": Table("faults/mfds", "source and bin", f"source m_low m_high annual_rate {_RATE_FRACTILES} moment_rate"),
    "rate_table": Table(
        "faults/rate_table",
        "source, method and value of its recurrence or slip rate",
        "source segment? method method_weight quantity value weight note? placeholders?",
    ),
    "nodes": Table(
        "faults/nodes",
        "source and node, the one that moves the rate most first",
        "source node low_choice low_rate high_choice high_rate swing",
    ),
    "moment_budget": Table(
        "faults/moment_budget",
        "system, rupture model and segment",
        "system rupture_model segment moment_rate? available_moment_rate? moment_ratio? is_warning note?",
    ),
    "traces": Table("faults/traces", "point of a trace", "trace_id part longitude latitude"),
    "probabilities": Table(
        "faults/probabilities",
        "source, system or the region; window; threshold",
        "source kind years magnitude probability probability_low probability_high poisson_probability note?",
    ),
    "offset": Table(
        "hazard/offset",
        "source and return period",
        f"source return_period_years displacement_m {_OFFSET_FRACTILES} note?",
    ),
    "offset_curves": Table(
        "hazard/offset_curves", "source and displacement", f"source displacement_m annual_rate {_RATE_FRACTILES}"
    ),
    "hanging_wall": Table("hazard/hanging_wall", "period and branch 1 to 5", "period_s branch weight c1 c2 c3 c4 rms"),
    "hanging_wall_terms": Table(
        "hazard/hanging_wall_terms", "term that was fitted", "period_s model magnitude dip width_km rx_km ln_factor"
    ),
    "ground_motion": Table("hazard/ground_motion", "site, branch and model", f"{_SITE} branch:choice model sa_g note?"),
    "hazard_curves": Table(
        "hazard/hazard_curves", "site, branch, model and level", f"{_SITE} branch:choice model sa_g annual_rate"
    ),
    "shares": Table("hazard/shares", "site and source", f"{_SITE} annual_rate sa_g source distance_km share?"),
}
