"""The tables that set a model against its catalog."""

from seisrate.tables.columns import DETAIL, IS_WARNING, M_LOW, M_MIN, NOTE
from seisrate.tables.definition import Column, Rule, Table, flag, magnitude, number, optional, share, text
from seisrate.tables.rules import above, in_order, never_rises

MODEL = text("model", "The fit, zone, entry, grid or interface that is tested, or `region` for the whole model.")
MODEL_KIND = text(
    "kind",
    "Which it is. `zones` is an entry's zones together, and `region` the faults with their background.",
    ("fit", "zone", "zones", "grid", "region", "interface"),
)
TESTED_FIT = text("fit", "The fit or entry whose events, bins and periods the model is set against.")
TESTED_EVENTS = text("events", "Whether `mainshocks` or `all` earthquakes are counted.", ("mainshocks", "all", "mixed"))
PERIOD = text(
    "period",
    "`fitted` is the whole of the complete periods. `held_out` is their part from `learn_end` on, for a model that was "
    "made again from the years before.",
    ("fitted", "held_out"),
)
SPLIT_YEAR = number("learn_end", "Where the held-out years begin.", "decimal year")
IS_INDEPENDENT = flag(
    "is_independent",
    "Whether the model was made without these events. If not, a fit's number of events agrees by construction.",
)
OPEN_M_HIGH = magnitude("m_high", "The upper edge of the bin. The last bin also expects every larger earthquake.")
OBSERVED = number("observed", "The events that were counted. It need not be whole under `rounding: spread`.", low=0)
MODEL_EXPECTED = number("expected", "Those that the model expects the catalog to show: rate × years / mean N*.", low=0)
EXPECTED_LOW = number("expected_low", "The 5% point of that count, for chance and the rate's uncertainty.", low=0)
EXPECTED_HIGH = number("expected_high", "Its 95% point.", low=0)
ON_FAULTS = number("expected_on_faults", "The part of `expected` that is on faults.", low=0)
OBSERVED_ABOVE = number("observed_above", "The sum of `observed` over this bin and those above it.", low=0)
EXPECTED_ABOVE = number("expected_above", "That of `expected`. Each bin has its own period, so it is no rate.", low=0)
EXPECTED_ABOVE_LOW = number("expected_above_low", "The 5% point of that sum.", low=0)
EXPECTED_ABOVE_HIGH = number("expected_above_high", "Its 95% point.", low=0)

TEST = text(
    "test",
    "CSEP's N, M or S test. `fault_number` is the N test of the magnitudes at which the faults give most events.",
    ("number", "magnitude", "spatial", "fault_number"),
)
RESULT = text("result", "`failed` if `p_value` is below `level`.", ("passed", "failed", "not_tested"))
TEST_P_VALUE = share("p_value", "The probability of so large a departure if the model holds. N is two-sided.")
LEVEL = share("level", "The share of true models that a test is to reject.")
TEST_LIKELIHOOD = Column(
    "log_likelihood",
    "number",
    "The statistic of an M or S test. It is −∞ if an event came where the model has no rate.",
    may_be_minus_infinity=True,
)
DEPARTURE = number("ratio", "The size of the departure that `detail` gives: observed over expected.", low=0)
WITHOUT_RATE = number("count_without_rate", "The events where the model has no rate. Any fails the test.", low=0)
NAMED_WITHOUT_RATE = text("events_without_rate", "Those events, from the largest down.")

_UNIT = "N m/year"
MODEL_MOMENT = number("moment_rate", "The model's long-term mean, from `m_min` up.", _UNIT, low=0)
FAULT_MOMENT = number("fault_moment_rate", "The part of it that is on faults.", _UNIT, low=0)
CATALOG_MOMENT = number("catalog_moment_rate", "The sum of N* × moment / the years of the event's bin.", _UNIT, low=0)
SIMULATED_LOW = number("simulated_low", "The 5% point of that, in catalogs simulated from the model.", _UNIT, low=0)
SIMULATED_MEDIAN = number(
    "simulated_median", "Their median. It is below the mean if the catalog is short.", _UNIT, low=0
)
SIMULATED_HIGH = number("simulated_high", "Their 95% point.", _UNIT, low=0)
SHARE_WITH_LESS = share("share_with_less", "The share of them that show less than the real catalog does.")
LARGEST_EVENT = [
    text("largest_event_id", "The largest event that was counted."),
    magnitude("largest_magnitude", "Its magnitude."),
    share("largest_share", "Its share of `catalog_moment_rate`."),
]

_TRIAL = [
    MODEL,
    MODEL_KIND,
    optional(TESTED_FIT),
    optional(TESTED_EVENTS),
    PERIOD,
    optional(SPLIT_YEAR),
    IS_INDEPENDENT,
]
_TRIAL_KEY = [MODEL, MODEL_KIND, TESTED_FIT, PERIOD]

EVALUATION_TABLES = [
    Table(
        "evaluation/model_counts",
        row="model, period and bin",
        columns=[
            *_TRIAL,
            *(M_LOW, OPEN_M_HIGH, OBSERVED, MODEL_EXPECTED, EXPECTED_LOW, EXPECTED_HIGH, optional(ON_FAULTS)),
            *(OBSERVED_ABOVE, EXPECTED_ABOVE, EXPECTED_ABOVE_LOW, EXPECTED_ABOVE_HIGH),
        ],
        key=[*_TRIAL_KEY, M_LOW],
        rules=[
            above(OPEN_M_HIGH, M_LOW),
            in_order(EXPECTED_LOW, EXPECTED_HIGH),
            never_rises(EXPECTED_ABOVE, along=M_LOW, within=_TRIAL_KEY),
        ],
    ),
    Table(
        "evaluation/model_tests",
        row="model, period and test",
        columns=[
            *_TRIAL,
            *(TEST, RESULT, optional(TEST_P_VALUE), LEVEL, IS_WARNING, optional(OBSERVED), optional(MODEL_EXPECTED)),
            *(optional(TEST_LIKELIHOOD), optional(DEPARTURE), WITHOUT_RATE, optional(NAMED_WITHOUT_RATE)),
            *(DETAIL, optional(NOTE)),
        ],
        key=[*_TRIAL_KEY, TEST],
        rules=[
            Rule(
                "only a test that failed warns",
                [RESULT, IS_WARNING],
                lambda rows: ~rows.is_warning | (rows.result == "failed"),
            )
        ],
    ),
    Table(
        "evaluation/moment_rates",
        row="model",
        columns=[
            *(
                MODEL,
                MODEL_KIND,
                TESTED_FIT,
                TESTED_EVENTS,
                M_MIN,
                MODEL_MOMENT,
                optional(FAULT_MOMENT),
                CATALOG_MOMENT,
            ),
            *(SIMULATED_LOW, SIMULATED_MEDIAN, SIMULATED_HIGH, SHARE_WITH_LESS, *map(optional, LARGEST_EVENT)),
        ],
        key=[MODEL, MODEL_KIND, TESTED_FIT],
        rules=[in_order(SIMULATED_LOW, SIMULATED_MEDIAN, SIMULATED_HIGH)],
    ),
]
