"""The report's sections on the catalog and the fits."""

import pandas as pd

from seisrate.publish.figures.style import MOST_DRAWN
from seisrate.publish.page import Block, Pictures, Section, folded, heading, paragraph, table
from seisrate.publish.results import Results
from seisrate.tables.catalog import FATES


def rates_table(results: Results) -> Block | None:
    fits, rates = results["fits"], results["rates"]
    near_five = rates.assign(off=(rates.magnitude - 5).abs()).sort_values("off", kind="stable").drop_duplicates("fit")
    rows = fits.drop(columns=["annual_rate", "annual_rate_uncorrected"]).merge(near_five, on="fit")
    columns = {"fit": "Fit", "count": "Events|,", "b_value": "b|.3f", "b_sigma": "±|.3f", "magnitude": "M\u00a0≥|g"}
    columns |= {
        "annual_rate": "Annual rate",
        "annual_rate_low": "90% from",
        "annual_rate_high": "to",
        "years": "Once in (years)",
    }
    columns |= {"b_value_uncorrected": "b without N*|.3f", "annual_rate_uncorrected": "Rate without N*"}
    return table(rows.assign(years=1 / rows.annual_rate), columns, 250, "recurrence/fits.parquet")


def lines_section(results: Results) -> Section:
    ledger, events = results["ledger"], results["declustered"]
    counts = ledger.groupby(["source", "fate"], sort=False).size().unstack(fill_value=0)
    fates = [fate for fate in reversed(FATES) if fate in counts]
    counts = counts.assign(lines=counts.sum(axis=1)).reset_index()
    counts.loc[len(counts)] = ["all", *counts.iloc[:, 1:].sum()]
    left_out = ledger[ledger.fate.isin(["culled", "unsized", "dropped", "rejected"])]
    reasons = (
        left_out.groupby(["step", "reason"])
        .size()
        .sort_values(ascending=False, kind="stable")
        .reset_index(name="lines")
    )
    counted = results["bins"].groupby("fit", sort=False)[["count", "n_star"]].sum().reset_index()
    return Section(
        "From lines to events",
        [
            paragraph(
                f"{len(ledger):,} input lines give {len(events):,} events with a magnitude, of which "
                f"{events.is_mainshock.sum():,} are mainshocks. catalog/ledger.parquet has the fate of every line."
            ),
            table(
                counts,
                {"source": "Source", "lines": "Lines|,"} | {fate: f"{fate.capitalize()}|," for fate in fates},
                70,
            ),
            table(
                reasons, {"step": "Left out by", "reason": "Because", "lines": "Lines|,"}, 20, "catalog/ledger.parquet"
            ),
            table(
                counted,
                {"fit": "Fit", "count": "Mainshocks in its region and periods|,", "n_star": "Σ N*|.1f"},
                20,
                "recurrence/bins.parquet",
            ),
        ],
    )


def catalog_section(results: Results, pictures: Pictures) -> Section:
    events, review, conversions = results["declustered"], results["review"], results["conversions"]
    used = conversions[conversions.weight > 0].groupby(["relation", "scale"])
    uses = used.agg(
        count=("value", "size"),
        low=("value", "min"),
        high=("value", "max"),
        sigma=("sigma", "median"),
        rank=("rank", "min"),
    )
    is_kept = review.event_id.isin(events.event_id) | review.other_event_id.isin(events.event_id)
    blocks = [
        *pictures.of("catalog"),
        heading("Relations used"),
        table(
            uses.sort_values(["rank", "count"], ascending=[True, False], kind="stable").reset_index(),
            {
                "relation": "Relation",
                "scale": "Scale",
                "rank": "Rank|d",
                "count": "Measures|,",
                "low": "From|g",
                "high": "To|g",
                "sigma": "Sigma|.2f",
            },
        ),
        heading("The largest events"),
        table(
            events.nlargest(15, "magnitude"),
            {
                "time": "Time (UTC)",
                "latitude": "Lat.|.2f",
                "longitude": "Long.|.2f",
                "magnitude": "M|.2f",
                "sigma": "±|.2f",
                "basis": "Basis",
                "role": "Role",
                "event_id": "Event",
            },
        ),
        heading("Pairs to review"),
        paragraph(
            f"{is_kept.sum():,} of the {len(review):,} rows of catalog/review.parquet concern events in the "
            "catalog. Decisions go in the edits file."
        ),
        table(
            review[is_kept],
            {
                "time": "Time (UTC)",
                "magnitude": "Size|.1f",
                "event_id": "Event",
                "other_event_id": "Other",
                "detail": "Why",
            },
            30,
            "catalog/review.parquet",
        ),
    ]
    return Section("Catalog", blocks if results.has("declustered") else [])


def relations_section(results: Results, pictures: Pictures) -> Section:
    columns = {
        "relation": "Relation",
        "scale": "Scale",
        "method": "Method",
        "count": "Pairs|,",
        "intercept": "Intercept|.4f",
    }
    columns |= {"intercept_sigma": "±|.4f", "slope": "Slope|.4f", "slope_sigma": "±|.4f", "sqrt_slope": "√ term|.3g"}
    columns |= {"residual_sigma": "Scatter|.3f", "sigma": "Sigma|.3f"}
    fits = table(results["relation_fits"], columns)
    remark = paragraph(
        "relations/derived.csv holds them in the form that a study takes. `relations: derived` adopts them."
    )
    return Section("Derived relations", [fits, remark, *pictures.of("relations")] if fits else [])


def _fit_blocks(results: Results, pictures: Pictures, name: str) -> list[Block | None]:
    def own(table_name: str) -> pd.DataFrame:
        return results.of(table_name, "fit", name)

    bins = own("bins").merge(own("proposed_completeness").drop(columns="count"), on=["fit", "m_low"])
    bin_columns = {
        "m_low": "M from|g",
        "m_high": "to|g",
        "given_start_year": "Start|g",
        "years": "Years|g",
        "count": "Count|,",
    }
    bin_columns |= {"n_star": "Σ N*|.2f", "expected": "Fitted|.2f", "start_year": "Proposed start|g"}
    bin_columns |= {"start_year_low": "90% from|g", "start_year_high": "to|g"}
    checks = own("diagnostics").assign(verdict=lambda rows: rows.is_warning.map({True: "warning", False: ""}))
    branch_columns = {
        "weight": "Weight|.4f",
        "b_value": "b|.3f",
        "m_min": "M\u00a0≥|g",
        "annual_rate": "Annual rate",
        "annual_rate_m5": "Of M ≥ 5",
    }
    varied = table(
        own("sensitivity"),
        {"variant": "Variant", "b_value": "b|.3f", "annual_rate_m5": "Annual rate of M ≥ 5", "note": ""},
    )
    drawn = pictures.of("recurrence", name)
    return [
        heading(name),
        *drawn[:1],
        table(bins, bin_columns, 80),
        table(checks, {"kind": "Check", "detail": "Finding", "verdict": ""}),
        *drawn[1:],
        folded("Sensitivity as a table", [varied]),
        folded("Branches for a logic tree", [table(own("rate_branches"), branch_columns)]),
    ]


def recurrence_section(results: Results, pictures: Pictures) -> Section:
    names = results["fits"].fit.tolist()
    blocks = [block for name in names[:MOST_DRAWN] for block in _fit_blocks(results, pictures, name)]
    if len(names) > MOST_DRAWN:
        blocks.insert(0, paragraph(f"The first {MOST_DRAWN} of {len(names)} fits. The tables in recurrence/ hold all."))
    return Section("Recurrence", blocks)
