"""The report's sections on faults and near-fault hazard."""

import json
from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from seisrate.publish.figures.faults import MOST_SOURCES
from seisrate.publish.figures.style import MOST_DRAWN
from seisrate.publish.page import Block, Pictures, Section, folded, heading, paragraph, table
from seisrate.publish.results import Results
from seisrate.wording import figures

_MOST_DETAILED = 100
_RATES = {
    "method": "Method",
    "method_weight": "Weight|.3g",
    "segment": "Segment",
    "quantity": "Quantity",
    "values": "Values (weights)",
    "note": "Notes",
}


def probabilities_table(rows: pd.DataFrame, most: int = 60) -> list[Block | None]:
    """A column for each threshold that anything reaches. Poisson values get rows of their own where they differ."""
    rows = rows[
        rows.magnitude <= max(rows.magnitude[rows.probability > 0].max(), rows.magnitude.min(), key=np.nan_to_num)
    ]
    differs = (rows.probability - rows.poisson_probability).abs().groupby(rows.source).transform("max") > 1e-9

    def percent(column: pd.Series) -> pd.Series:
        return column.map(
            lambda value: "0" if not value else "<0.01" if value < 1e-4 else figures(100 * value, 2 + (value > 0.1))
        )

    spread = ("\n" + percent(rows.probability_low) + "–" + percent(rows.probability_high)).where(
        rows.probability_high > rows.probability_low, ""
    )
    own = rows.assign(
        cell=percent(rows.probability) + spread, model=differs.map({True: "time-dependent", False: "Poisson"})
    )
    both = pd.concat([own, rows.assign(cell=percent(rows.poisson_probability), model="Poisson")[differs]]).sort_index(
        kind="stable"
    )
    keys = ["source", "kind", "model", "years", "note"]
    wide = both.fillna({"note": ""}).groupby([*keys, "magnitude"], sort=False).cell.first().unstack(sort=False)
    thresholds = {f"m{magnitude}": f"M\u00a0≥\u00a0{magnitude:g}" for magnitude in wide.columns}
    wide = wide.set_axis(list(thresholds), axis=1).reset_index()
    columns = {"source": "Source", "kind": "Kind", "model": "Model", "years": "Years|g", **thresholds, "note": "Note"}
    remark = paragraph("In per cent: the mean, and under it the 5% to 95% range.")
    return [remark, table(wide, columns, most, "faults/probabilities.parquet")]


def _stated_rates(rows: pd.DataFrame) -> pd.DataFrame:
    """One row for each distribution, whose weights sum to 1."""
    number = (rows.weight.cumsum() - rows.weight + 1e-6) // 1
    written = [
        f"{value:,.0f} ({weight:.3g})" if value >= 100 else f"{value:.3g} ({weight:.3g})"
        for value, weight in zip(rows.value, rows.weight, strict=True)
    ]
    groups = rows.assign(values=written).groupby(number)
    return groups.first().assign(values=groups["values"].agg(", ".join))


def _tree(branches: pd.DataFrame, nodes: pd.DataFrame) -> pd.DataFrame:
    weights: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for choices, weight in zip(branches.choices, branches.weight, strict=True):
        for node, choice in json.loads(choices).items():
            weights[node][choice] += weight
    listed = [
        "; ".join(f"{choice} ({weight / sum(own.values()):.3g})" for choice, weight in own.items())
        for own in weights.values()
    ]
    tree = pd.DataFrame({"node": pd.Series(list(weights), dtype="str"), "choices": listed})
    return tree.merge(nodes, on="node", how="left").sort_values("swing", ascending=False, kind="stable")


def _source_details(results: Results, source: Any) -> Block:
    branches, nodes, stated = (
        results.of(name, "source", source.source) for name in ("branches", "nodes", "rate_table")
    )
    columns = {
        "node": "Node",
        "choices": "Choices (weights)",
        "low_rate": "Lowest mean rate",
        "high_rate": "Highest",
        "swing": "Swing|.0%",
    }
    remarks = [source.note, f"Placeholders: {source.placeholders}." if pd.notna(source.placeholders) else None]
    blocks = [paragraph(str(remark)) for remark in remarks if pd.notna(remark)]
    return folded(
        source.source, [*blocks, table(_stated_rates(stated), _RATES), table(_tree(branches, nodes), columns)]
    )


def faults_section(results: Results, pictures: Pictures) -> Section:
    if not results.has("sources"):
        return Section("Faults")
    sources, chances = results["sources"], results["probabilities"]
    strongest = results["nodes"].drop_duplicates("source")[["source", "node"]]
    columns = {
        "source": "Source",
        "n_branches": "Branches|,",
        "magnitude": "M|.2f",
        "annual_rate": "Annual rate",
        "annual_rate_p05": "5%",
    }
    columns |= {
        "annual_rate_p95": "95%",
        "recurrence_years": "Once in (years)",
        "node": "Moved most by",
        "placeholders": "Placeholders",
    }
    budget = {
        "system": "System",
        "rupture_model": "Rupture model",
        "segment": "Segment",
        "moment_rate": "Released (N m a year)",
    }
    budget |= {"available_moment_rate": "Supplied", "moment_ratio": "Ratio|.2f", "note": "Note"}
    detailed = sources.sort_values("annual_rate", ascending=False, kind="stable")[:_MOST_DETAILED].sort_index()
    skipped = table(
        results["skipped"], {"source": "Source", "file": "File", "reason": "Why"}, 30, "faults/skipped.parquet"
    )
    balance = table(results["moment_budget"], budget, 100, "faults/moment_budget.parquet")
    limits = (
        f"The figures show the {MOST_SOURCES} most active sources, and the details the {_MOST_DETAILED} most active."
    )
    return Section(
        "Faults",
        [
            table(sources.merge(strongest, on="source", how="left"), columns, 100, "faults/sources.parquet"),
            paragraph(limits) if len(sources) > MOST_SOURCES else None,
            *pictures.of("faults"),
            *([heading("Sources that add nothing to the probabilities"), skipped] if skipped else []),
            heading("Each source's rates and tree"),
            *(_source_details(results, source) for source in detailed.itertuples()),
            heading("More tables"),
            folded("Probabilities by source", probabilities_table(chances[chances.kind == "source"], 300))
            if (chances.kind == "source").any()
            else None,
            folded("Moment budget of the segments", [balance]) if balance else None,
        ],
    )


def offset_table(results: Results) -> Block | None:
    columns = {
        "source": "Crossing",
        "return_period_years": "Return period (years)|,g",
        "displacement_m": "Offset (m)|.3f",
    }
    return table(
        results["offset"], columns | {"displacement_p05_m": "5%|.3f", "displacement_p95_m": "95%|.3f", "note": "Note"}
    )


def hazard_section(results: Results, pictures: Pictures) -> Section:
    blocks: list[Block | None] = []
    if len(results["offset"]):
        blocks += [heading("Surface offset"), *pictures.of("hazard", "offset")]
    if len(results["hanging_wall"]):
        columns = {
            "period_s": "Period (s)|g",
            "branch": "Branch|d",
            **{f"c{n}": f"C{n}|.3f" for n in (1, 2, 3, 4)},
            "rms": "Misfit|.3f",
        }
        coefficients = folded(
            "Coefficients", [table(results["hanging_wall"], columns, 100, "hazard/hanging_wall.parquet")]
        )
        blocks += [heading("The hanging-wall model"), *pictures.of("hazard", "hanging_wall"), coefficients]
    for name in results["ground_motion"].name.unique()[:MOST_DRAWN]:
        site = {"site": "Site|d", "longitude": "Long.|.3f", "latitude": "Lat.|.3f"}
        rows = results.of("ground_motion", "name", name).query("model == 'mean'")
        levels = table(
            rows,
            site | {"branch": "Branch", "sa_g": "Acceleration (g)|.3f", "note": "Note"},
            150,
            "hazard/ground_motion.parquet",
        )
        columns = {
            "source": "Source",
            "distance_km": "Distance (km)|.1f",
            "annual_rate": "At annual rate",
            "sa_g": "g|.3f",
            "share": "Share|.1%",
        }
        shares = table(results.of("shares", "name", name), site | columns, 150, "hazard/shares.parquet")
        blocks += [heading(f"Ground motion: {name}"), *pictures.of("hazard", f"motion {name}")]
        blocks += [folded("Accelerations", [levels]), folded("Each source's share", [shares])]
    return Section("Near-fault hazard", blocks)
