"""The report's section on how the model compares with the earthquakes that happened."""

import pandas as pd

from seisrate.evaluation.findings import main_models_first, model_in_words, p_in_words
from seisrate.publish.report.page import Block, Folded, Heading, Items, Paragraph, ReportSection
from seisrate.publish.report.pictures import Pictures
from seisrate.publish.report.tables import COUNTS, ShownColumn, table
from seisrate.publish.results import ResultTables
from seisrate.wording import agreeing, counted, figures

_MOST_FAILURES_LISTED = 8
_FAR_RATIO = 2
_ON_FAULTS = (
    " Large is the number test at the magnitudes where the faults give most of the earthquakes. Their rates were not "
    "fitted to the catalog, so all its years are evidence."
)
_KINDS = {"zones": "sum of zones", "region": "faults and background"}
_MODEL = [ShownColumn("model", "Model"), ShownColumn("kind", "Kind", words=lambda kind: _KINDS.get(kind, kind))]


def evaluation_section(results: ResultTables, pictures: Pictures) -> ReportSection:
    """Return the verdict, the figures, the tests and the moment rates."""
    title = "The model against history"
    if results["model_tests"].empty:
        return ReportSection(title, [])
    tests = main_models_first(results["model_tests"])
    moments = main_models_first(results["moment_rates"])
    drawn = pictures.of("evaluation")
    blocks: list[Block] = [Heading("Verdict"), *_verdict(tests), *drawn[:1]]
    if len(drawn) > 1:
        blocks.append(Folded("The same for the other models", [*drawn[1:]]))

    explanation = Paragraph(
        "Each cell is a p-value: the probability of so large a departure if the model holds. Number asks whether as "
        "many earthquakes came as were expected, magnitude whether their sizes agree, and place whether they came in "
        "the right zones or cells. A fit agrees in number with the years that it was fitted to by construction, so "
        "those rows can show a poor shape, and are no evidence for the rate."
        + _ON_FAULTS
        * bool((tests.test == "fault_number").any())
    )
    blocks += [Heading("The tests"), explanation, _tests_table(tests[tests.kind != "zone"])]
    blocks += _remarks(tests[tests.kind != "zone"])
    if (tests.kind == "zone").any():
        blocks.append(Folded("The tests of each zone", [_tests_table(tests[tests.kind == "zone"])]))
    blocks += [Heading("Moment rates"), *_moment_blocks(moments[moments.kind != "zone"])]
    return ReportSection(title, blocks)


def _verdict(tests: pd.DataFrame) -> list[Block]:
    made = tests[(tests.is_independent | (tests.test == "fault_number")) & (tests.result != "not_tested")]
    failed = made[made.result == "failed"]
    if tests.is_warning.any():
        text = "The model does not agree with its catalog. These departures are large, and beyond chance:"
        listed = tests[tests.is_warning]
    elif made.empty:
        return [Paragraph("No test could be made on earthquakes that the model has not seen. The reasons are below.")]
    elif failed.empty:
        text = "The model agrees with the earthquakes that it has not seen."
        listed = failed
    else:
        text = "No departure from the catalog is both large and beyond chance, given the number of tests. These fail:"
        listed = failed

    lines = []
    for row in listed[:_MOST_FAILURES_LISTED].itertuples():
        name = model_in_words(row.kind, row.model)
        years = f"from {row.learn_end:g} on" if row.period == "held_out" else "over all complete years"
        lines.append(f"{name[0].upper()}{name[1:]}, {years}: {row.detail} (p {p_in_words(row.p_value)}).")
    if len(listed) > len(lines):
        lines.append(f"And {len(listed) - len(lines):,} more, in the tables below.")
    blocks: list[Block] = [Paragraph(text), Items(lines)] if lines else [Paragraph(text)]
    blocks += _far_from_the_mean(made)
    if len(made):
        level = made.level.iloc[0]
        how_many = agreeing(len(failed), "fails", "fail") if len(failed) else "none fails"
        blocks.append(
            Paragraph(
                f"Of {counted(len(made), 'test')} on earthquakes that the model was not made from, "
                f"{how_many} at the {level * 100:g}% level. A true model would fail "
                f"{figures(level * len(made), 2)} on average. Most are ruled by the many small earthquakes: their "
                "pass says little about the rate of the large ones, which the ranges in the figures show."
            )
        )
    return blocks


def _far_from_the_mean(made: pd.DataFrame) -> list[Block]:
    """A wide logic tree passes the number test if a few of its branches agree, however far its mean is."""
    is_on_faults = (made.test == "fault_number") | ((made.kind == "interface") & (made.test == "number"))
    is_far = (made.ratio > _FAR_RATIO) | (made.ratio < 1 / _FAR_RATIO)
    lines = []
    for row in made[is_on_faults & is_far & (made.result == "passed")].itertuples():
        lines.append(f"For {model_in_words(row.kind, row.model)}, {row.detail}.")
    if not lines:
        return []
    text = (
        "These pass, since chance or some branches of the logic tree allow the count. But it is far from the mean, "
        "and the hazard goes by the mean:"
    )
    return [Paragraph(text), Items(lines)]


def _tests_table(tests: pd.DataFrame) -> Block:
    rows = []
    for _, of_trial in tests.groupby(["kind", "model", "fit", "period"], sort=False, dropna=False):
        first = of_trial.iloc[0]
        row = first[["model", "kind", "events", "observed", "expected"]].to_dict()
        if first.period == "held_out":
            row["years"] = "held out" if pd.isna(first.learn_end) else f"held out, from {first.learn_end:g}"
        else:
            row["years"] = "all" if first.is_independent else "fitted"
        rows.append(row | {test.test: _p_value_cell(test.result, test.p_value) for test in of_trial.itertuples()})
    columns = [
        *_MODEL,
        COUNTS,
        ShownColumn("years", "Years"),
        ShownColumn("observed", "Observed", ",.0f"),
        ShownColumn("expected", "Expected", ",.1f"),
        ShownColumn("number", "Number", is_numeric=True),
        ShownColumn("magnitude", "Magnitude", is_numeric=True),
        ShownColumn("spatial", "Place", is_numeric=True),
    ]
    if (tests.test == "fault_number").any():
        columns.append(ShownColumn("fault_number", "Large", is_numeric=True))
    shown = pd.DataFrame(rows, columns=[column.name for column in columns])
    return table(shown, columns, all_in="evaluation/model_tests.parquet")


def _p_value_cell(result: str, p_value: float) -> str:
    if result == "not_tested":
        return "not tested"
    number = p_in_words(p_value).removeprefix("= ")
    return f"fails, {number}" if result == "failed" else number


def _remarks(tests: pd.DataFrame) -> list[Block]:
    """Say why a test was not made, what a model leaves out, and which events came where it has no rate."""
    lines = []
    for row in tests.itertuples():
        name = model_in_words(row.kind, row.model)
        if row.result == "not_tested":
            lines.append(f"Not tested for {name}: {row.detail}.")
        if row.count_without_rate > 0:
            lines.append(f"For {name}, {row.detail}.")
        if isinstance(row.note, str):
            lines.append(f"For {name}, {row.note}.")
    return [Items(list(dict.fromkeys(lines)))] if lines else []


def _moment_blocks(moments: pd.DataFrame) -> list[Block]:
    first = moments.iloc[0]
    text = (
        "Most of the moment is in rare large earthquakes, so a short catalog usually shows less than the long-term "
        "mean. Judge it against the range of catalogs simulated from the model, over the same years. "
        "The table is in N m a year."
    )
    if first.catalog_moment_rate > 0 and first.moment_rate > 0:
        text += (
            f" The catalog has {figures(first.catalog_moment_rate / first.moment_rate, 2)} times the moment rate of "
            f"{model_in_words(first.kind, first.model)}, and {first.share_with_less:.0%} of the simulated catalogs "
            f"show less. Its largest earthquake, of M {first.largest_magnitude:g}, gives "
            f"{first.largest_share:.0%} of it."
        )
    columns = [
        *_MODEL,
        ShownColumn("moment_rate", "Long-term mean", ".1e"),
        ShownColumn("fault_moment_rate", "Of that, faults", ".1e"),
        ShownColumn("catalog_moment_rate", "Catalog", ".1e"),
        ShownColumn("simulated_low", "Simulated, 5%", ".1e"),
        ShownColumn("simulated_median", "50%", ".1e"),
        ShownColumn("simulated_high", "95%", ".1e"),
        ShownColumn("largest_magnitude", "Largest M", ".2f"),
        ShownColumn("largest_share", "Its share", ".0%"),
    ]
    return [Paragraph(text), table(moments, columns, all_in="evaluation/moment_rates.parquet")]
