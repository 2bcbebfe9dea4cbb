"""The tables of the magnitude-frequency fits."""

from seisrate.tables.columns import (
    ANNUAL_RATE,
    B_VALUE,
    BRANCH,
    COUNT,
    DETAIL,
    EVENT_ID,
    IS_WARNING,
    KIND,
    M_HIGH,
    M_LOW,
    M_MIN,
    MAGNITUDE,
    NOTE,
    ROUNDING,
    SIGMA,
    TIME,
    WEIGHT,
    YEARS,
)
from seisrate.tables.definition import Table, flag, magnitude, number, optional, rate, share, text

FIT = text("fit", "The name of the fit, as in the study.")
START_YEAR = number("start_year", "When counting starts in the bin.", "decimal year")
END_YEAR = number("end_year", "When counting ends.", "decimal year")
IS_COMPLETE = flag("is_complete", "Whether the event lies in this bin's period.")
IS_OWN_BIN = flag("is_own_bin", "Whether the event's magnitude itself lies in this bin.")
N_STAR = number("n_star", "The equivalent count N*: the count corrected for magnitude error.", low=0)
N_STAR_B = number("n_star_b", "The b-value that N* was computed with.", low=0)
EXPECTED = number("expected", "The sum of N* that the fit predicts for the bin.", low=0)
B_SIGMA = number("b_sigma", "The standard error of b, from the curvature of the likelihood.", low=0)
M_MAX = magnitude("m_max", "The largest magnitude of the fitted distribution.")
B_SIGMA_SANDWICH = number(
    "b_sigma_sandwich", "The standard error of b allowing for N*. The intervals use this one.", low=0
)
LN_RATE_SIGMA = number("ln_rate_sigma", "The standard error of ln `annual_rate`, allowing for N*.", low=0)
CORRELATION = number("correlation", "The correlation between b and ln `annual_rate`.", low=-1, high=1)
B_VALUE_UNCORRECTED = number("b_value_uncorrected", "The b-value from plain counts, without N*.")
ANNUAL_RATE_UNCORRECTED = rate("annual_rate_uncorrected", "The rate from plain counts, without N*.")
ANNUAL_RATE_LOW = rate("annual_rate_low", "The lower end of the rate's 90% interval, which includes the error of b.")
ANNUAL_RATE_HIGH = rate("annual_rate_high", "The upper end of the rate's 90% interval.")
ANNUAL_RATE_M5 = rate("annual_rate_m5", "The rate of M ≥ 5.")
START_YEAR_LOW = number("start_year_low", "The 5% point of the posterior of the proposed start.", "decimal year")
START_YEAR_HIGH = number("start_year_high", "The 95% point of the posterior of the proposed start.", "decimal year")
GIVEN_START_YEAR = number("given_start_year", "The start that the fit uses.", "decimal year")
Z_SCORE = number("z_score", "Observed less expected, in standard deviations.")
P_VALUE = share("p_value", "The chance of so large a departure if the model holds.")
STATISTIC = number("statistic", "The statistic of the test.")
VARIANT = text("variant", "The choice that was changed for this refit.")


RECURRENCE_TABLES = [
    Table("recurrence/periods", row="fit and bin", columns=[FIT, M_LOW, M_HIGH, START_YEAR, END_YEAR, YEARS]),
    Table(
        "recurrence/completeness",
        row="fit, mainshock and bin that it touches",
        columns=[FIT, EVENT_ID, M_LOW, IS_COMPLETE, IS_OWN_BIN, TIME, MAGNITUDE, optional(SIGMA), ROUNDING],
    ),
    Table(
        "recurrence/n_star",
        row="fit, counted event and bin",
        columns=[FIT, EVENT_ID, M_LOW, IS_OWN_BIN, N_STAR, N_STAR_B],
    ),
    Table("recurrence/bins", row="fit and bin", columns=[FIT, M_LOW, M_HIGH, YEARS, COUNT, N_STAR, EXPECTED]),
    Table(
        "recurrence/fits",
        row="fit",
        columns=[
            FIT,
            B_VALUE,
            B_SIGMA,
            M_MIN,
            M_MAX,
            ANNUAL_RATE,
            B_SIGMA_SANDWICH,
            LN_RATE_SIGMA,
            CORRELATION,
            COUNT,
            N_STAR,
            N_STAR_B,
            optional(B_VALUE_UNCORRECTED),
            optional(ANNUAL_RATE_UNCORRECTED),
        ],
        key=[FIT],
    ),
    Table(
        "recurrence/rates",
        row="fit and magnitude, every 0.1 (cumulative)",
        columns=[FIT, MAGNITUDE, ANNUAL_RATE, ANNUAL_RATE_LOW, ANNUAL_RATE_HIGH, optional(ANNUAL_RATE_UNCORRECTED)],
    ),
    Table(
        "recurrence/rate_branches",
        row="fit and weighted (rate, b) branch",
        columns=[FIT, BRANCH, WEIGHT, B_VALUE, M_MIN, M_MAX, ANNUAL_RATE, ANNUAL_RATE_M5],
    ),
    Table(
        "recurrence/proposed_completeness",
        row="fit and bin",
        columns=[
            FIT,
            M_LOW,
            optional(START_YEAR),
            optional(START_YEAR_LOW),
            optional(START_YEAR_HIGH),
            GIVEN_START_YEAR,
            COUNT,
            optional(NOTE),
        ],
    ),
    Table("recurrence/bin_checks", row="fit and bin", columns=[FIT, M_LOW, N_STAR, EXPECTED, Z_SCORE, P_VALUE]),
    Table(
        "recurrence/diagnostics",
        row="fit and check",
        columns=[FIT, KIND, optional(STATISTIC), optional(P_VALUE), IS_WARNING, DETAIL],
    ),
    Table(
        "recurrence/sensitivity",
        row="fit and variant",
        columns=[FIT, KIND, VARIANT, optional(B_VALUE), optional(ANNUAL_RATE_M5), optional(NOTE)],
    ),
]
