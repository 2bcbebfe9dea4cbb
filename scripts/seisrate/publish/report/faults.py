"""The report's section on the fault sources."""

import json
from collections import defaultdict

import numpy as np
import pandas as pd

from seisrate.publish.model.interface_rates import NEAR_KM
from seisrate.publish.plain_words import RATE_METHODS, choice_words, key_words, node_words
from seisrate.publish.report.page import Block, Folded, Heading, Paragraph, ReportSection, TableBlock
from seisrate.publish.report.pictures import Pictures
from seisrate.publish.report.probabilities import probability_blocks
from seisrate.publish.report.tables import COUNTS, ShownColumn, table
from seisrate.publish.results import ResultTables

_MOST_SOURCES_DETAILED = 100
_ROUNDING_ERROR = 1e-12
_BUDGET_NOTE = (
    "Only a segment that has a slip rate can be checked. If its rate comes from that slip alone, its ratio is 1 and "
    "proves nothing."
)
_INTERFACE_NOTE = (
    "The annual rates of each magnitude or more. That from convergence is the mean over the branches that have a slip "
    f"rate. That from the catalog is the fit's, times the share of its events within {NEAR_KM} km of the fault's "
    "surface projection. A catalog is far shorter than the time between an interface's greatest earthquakes, so the "
    "two need not agree."
)


def faults_section(results: ResultTables, pictures: Pictures) -> ReportSection:
    """Return the section with every fault's mean rate, and the inputs and logic trees of the most active."""
    title = "Faults"
    if not results.has("sources"):
        return ReportSection(title, [])
    sources = results["sources"]

    blocks: list[Block] = [*pictures.of("faults"), _sources_table(sources, results["nodes"], results["branches"])]
    if not results["skipped"].empty:
        blocks.append(Heading("Sources that add nothing to the probabilities"))
        blocks.append(_skipped_table(results["skipped"]))

    if not results["interface_rates"].empty:
        blocks.append(Heading("Interfaces: convergence beside the catalog"))
        blocks += [Paragraph(_INTERFACE_NOTE), _interface_table(results["interface_rates"])]

    # A source with one branch has no tree, so those share one table.
    has_tree = sources.n_branches > 1
    most_active = sources[has_tree].nlargest(_MOST_SOURCES_DETAILED, "annual_rate")
    if has_tree.any():
        blocks.append(Heading("Each source's rates and tree"))
    if has_tree.sum() > len(most_active):
        blocks.append(Paragraph(f"Of the {len(most_active)} most active. The tables in faults/ hold all."))
    for _, source in most_active.sort_index().iterrows():
        blocks.append(_source_details(source, results))

    blocks.append(Heading("More tables"))
    if not has_tree.all():
        blocks.append(
            Folded("What is stated of the sources that have no tree", [_plain_table(sources[~has_tree], results)])
        )
    probabilities = results.of("probabilities", "kind", "source")
    if not probabilities.empty:
        blocks.append(Folded("Probabilities by source", probability_blocks(probabilities, most_rows=300)))
    if not results["moment_budget"].empty:
        blocks.append(
            Folded(
                "Moment budget of the segments",
                [Paragraph(_BUDGET_NOTE), _moment_budget_table(results["moment_budget"])],
            )
        )
    return ReportSection(title, blocks)


def _sources_table(sources: pd.DataFrame, nodes: pd.DataFrame, branches: pd.DataFrame) -> TableBlock:
    # `nodes` lists first, for each source, the node that moves its rate most.
    strongest_nodes = nodes.drop_duplicates("source")[["source", "node"]]
    rows = sources.merge(strongest_nodes, on="source", how="left")
    rows["region_share"] = rows.source.map(branches.groupby("source").region_share.mean())
    rows.loc[rows.n_branches == 1, ["annual_rate_p05", "annual_rate_p95"]] = np.nan
    columns = [
        ShownColumn("source", "Source"),
        ShownColumn("n_branches", "Branches", ","),
        ShownColumn("magnitude", "M", ".3f"),
        ShownColumn("annual_rate", "Annual rate"),
        ShownColumn("annual_rate_p05", "5%"),
        ShownColumn("annual_rate_p95", "95%"),
        COUNTS,
        ShownColumn("recurrence_years", "Return period (years)"),
        ShownColumn("region_share", "Share in the region", ".2f"),
        ShownColumn("node", "The node that matters most", words=node_words),
        ShownColumn("placeholders", "Placeholders"),
    ]
    return table(rows, columns, most_rows=1000, all_in="faults/sources.parquet")


def _plain_table(sources: pd.DataFrame, results: ResultTables) -> TableBlock:
    rows = sources[["source", "note"]].merge(
        results["rate_table"].rename(columns={"note": "basis"}), on="source", how="left"
    )
    rows = rows.merge(results["branches"][["source", "length_km", "dip", "area_km2"]], on="source", how="left")
    rows["width_km"] = rows.area_km2 / rows.length_km
    columns = [
        ShownColumn("source", "Source"),
        ShownColumn("segment", "Segment"),
        ShownColumn("length_km", "Length (km)", ".1f"),
        ShownColumn("dip", "Dip (°)", ".0f"),
        ShownColumn("width_km", "Width (km)", ".1f"),
        ShownColumn("quantity", "Quantity", words=key_words),
        ShownColumn("value", "Value"),
        ShownColumn("basis", "Basis"),
        ShownColumn("note", "Note"),
    ]
    return table(rows, columns, most_rows=1000, all_in="faults/rate_table.parquet")


def _interface_table(interface_rates: pd.DataFrame) -> TableBlock:
    columns = [
        ShownColumn("source", "Source"),
        ShownColumn("magnitude", "M ≥", "g"),
        ShownColumn("convergence_rate", "From convergence"),
        ShownColumn("catalog_rate", "From the catalog"),
        ShownColumn("catalog_rate_low", "5%"),
        ShownColumn("catalog_rate_high", "95%"),
        ShownColumn("fit", "Fit"),
        COUNTS,
        ShownColumn("event_share", "Share of its events", ".0%"),
    ]
    return table(interface_rates, columns, most_rows=100, all_in="faults/interface_rates.parquet")


def _skipped_table(skipped: pd.DataFrame) -> TableBlock:
    columns = [ShownColumn("source", "Source"), ShownColumn("file", "File"), ShownColumn("reason", "Why")]
    return table(skipped, columns, most_rows=30, all_in="faults/skipped.parquet")


def _moment_budget_table(moment_budget: pd.DataFrame) -> TableBlock:
    columns = [
        ShownColumn("system", "System"),
        ShownColumn("rupture_model", "Rupture model"),
        ShownColumn("segment", "Segment"),
        ShownColumn("moment_rate", "Released (N m a year)"),
        ShownColumn("available_moment_rate", "Supplied"),
        ShownColumn("moment_ratio", "Ratio", ".2f"),
        ShownColumn("note", "Note"),
    ]
    return table(moment_budget, columns, most_rows=100, all_in="faults/moment_budget.parquet")


def _source_details(source: pd.Series, results: ResultTables) -> Folded:
    """Return the notes, the stated rates and the logic tree of one row of `sources`."""
    name = source.source
    blocks: list[Block] = []
    if pd.notna(source.note):
        blocks.append(Paragraph(source.note))
    if pd.notna(source.placeholders):
        blocks.append(Paragraph(f"Placeholders: {source.placeholders}."))
    blocks.append(_stated_rates_table(results.of("rate_table", "source", name)))
    blocks.append(_tree_table(results.of("branches", "source", name), results.of("nodes", "source", name)))
    return Folded(name, blocks)


def _stated_rates_table(rate_table: pd.DataFrame) -> TableBlock:
    """Gather each distribution of a source's recurrence or slip rate on one row.

    `rate_table` lists the distributions one after another, a value to a row. The weights of each sum to 1, so the
    whole part of the weight that stands before a row says which distribution it belongs to.
    """
    rounding_error = 1e-6
    weight_before = rate_table.weight.cumsum() - rate_table.weight
    distribution_number = (weight_before + rounding_error) // 1

    weighted_values = []
    for value, weight in zip(rate_table.value, rate_table.weight, strict=True):
        number_format = ",.0f" if value >= 100 else ".3g"
        weighted_values.append(f"{value:{number_format}} ({weight:.3g})")
    distributions = rate_table.assign(weighted_values=weighted_values).groupby(distribution_number)
    rows = distributions.first()
    rows["weighted_values"] = distributions["weighted_values"].agg(", ".join)

    columns = [
        ShownColumn("method", "Method", words=RATE_METHODS.__getitem__),
        ShownColumn("method_weight", "Weight", ".3g"),
        ShownColumn("segment", "Segment"),
        ShownColumn("quantity", "Quantity", words=key_words),
        ShownColumn("weighted_values", "Values (weights)"),
        ShownColumn("note", "Notes"),
    ]
    return table(rows, columns)


def _tree_table(branches: pd.DataFrame, nodes: pd.DataFrame) -> TableBlock:
    """List each node of a source's tree with its choices, the node that moves the rate most first."""
    weights = _choice_weights(branches)
    tree = pd.DataFrame(
        {
            "node": pd.Series(list(weights), dtype="str"),
            "choices": [_list_choices(weight_by_choice) for weight_by_choice in weights.values()],
        }
    )
    rows = tree.merge(nodes, on="node", how="left").sort_values("swing", ascending=False, kind="stable")
    rows["low_rate"] = rows.low_rate.mask(rows.low_rate < _ROUNDING_ERROR * rows.high_rate, 0)
    columns = [
        ShownColumn("node", "Node", words=node_words),
        ShownColumn("choices", "Choices (weights)"),
        ShownColumn("low_rate", "Lowest mean rate"),
        ShownColumn("high_rate", "Highest"),
        ShownColumn("swing", "Swing", ".0%"),
    ]
    return table(rows, columns)


def _choice_weights(branches: pd.DataFrame) -> dict[str, dict[str, float]]:
    """Return, by node and choice, the summed weight of the end branches that make that choice."""
    weights: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for choices, weight in zip(branches.choices, branches.weight, strict=True):
        for node, choice in json.loads(choices).items():
            weights[node][choice] += weight
    return weights


def _list_choices(weight_by_choice: dict[str, float]) -> str:
    """Write out a node's choices. Their weights are scaled to sum to 1, as not every branch passes through it.

    >>> _list_choices({"40": 0.1, "60": 0.3})
    '40 (0.25); 60 (0.75)'
    """
    total = sum(weight_by_choice.values())
    return "; ".join(f"{choice_words(choice)} ({weight / total:.3g})" for choice, weight in weight_by_choice.items())
