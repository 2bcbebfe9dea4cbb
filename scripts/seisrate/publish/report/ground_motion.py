"""What the report says about ground motion: the headline, and each entry's figures and tables."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from seisrate.publish.entry_results import EntryResults, magnitude_edges_of
from seisrate.publish.figures.hazard.entry_style import rate_words
from seisrate.publish.plain_words import SOURCE_KINDS, bin_words, period_words, place_words
from seisrate.publish.report.caveats import entry_caveats
from seisrate.publish.report.page import Block, Folded, Heading, Paragraph, TableBlock
from seisrate.publish.report.pictures import Pictures
from seisrate.publish.report.tables import COUNTS, NO_BREAK_SPACE, ShownColumn, table
from seisrate.publish.results import StoredTables
from seisrate.study.hazard import Disaggregate
from seisrate.study.study import Study
from seisrate.wording import figures, some

_MOST_SITES_LISTED = 25
_MOST_PERIODS_LISTED = 10
_MOST_ROWS = 200
_SITE = ShownColumn("site", "Site", "d")


def headline_blocks(study: Study, results: StoredTables) -> list[Block]:
    """Return each entry's acceleration at its probability, with what it rests on."""
    entries = study.hazard.ground_motion if study.hazard else []
    if not entries:
        return []
    rows = []
    lacks_periods = False
    for entry in entries:
        shown = EntryResults(entry, results)
        rows += _headline_rows(shown, study)
        lacks_periods |= shown.periods != entry.periods
    columns = [
        ShownColumn("name", "Entry"),
        ShownColumn("where", "Where"),
        ShownColumn("chance", "Exceeded"),
        ShownColumn("period_s", "Period", words=period_words),
        ShownColumn("sa_g", "Acceleration (g)", is_numeric=True),
        ShownColumn("largest", "Largest share"),
        ShownColumn("note", "Note"),
    ]
    text = (
        "Each acceleration is read from the mean hazard curve, and a range runs over the entry's sites. It holds only "
        "the study's sources. The section Hazard has the curves, the spectra and what drives them."
    )
    if lacks_periods:
        text += " Of many periods only a few are listed here; all are in hazard/ground_motion.parquet."
    headline = table(pd.DataFrame(rows), columns, _MOST_ROWS, all_in="hazard/ground_motion.parquet")
    return [Heading("Ground motion"), headline, Paragraph(text)]


def _headline_rows(shown: EntryResults, study: Study) -> list[dict[str, object]]:
    entry = shown.entry
    is_one_site = len(shown.sites) == 1
    first = shown.sites.iloc[0]
    where = place_words(first.longitude, first.latitude) if is_one_site else f"{len(shown.sites):,} sites"
    # The shares may be those of another rate than the headline's.
    has_shares = is_one_site and len(shown.sources) > 1 and entry.share_annual_rate is None
    shares = shown.rows("shares", [1] if has_shares else []).dropna(subset="share")
    rows: list[dict[str, object]] = []
    for period_s, means in shown.means.groupby("period_s"):
        notes = entry_caveats(shown, study)
        if entry.sources is not None:
            notes.append(f"from {some(entry.sources, 3)} alone")
        unreached_count = (means.sa_g == 0).sum()
        if unreached_count:
            notes.append("no shaking is that likely" + ("" if is_one_site else f" at {unreached_count:,} of the sites"))
        ends = dict.fromkeys([figures(means.sa_g.min()), figures(means.sa_g.max())])
        largest = shares[shares.period_s == period_s].nlargest(1, "share")
        rows.append(
            {
                "name": entry.name,
                "where": where,
                "chance": shown.probability_words,
                "period_s": period_s,
                "sa_g": " to ".join(ends),
                "largest": "".join(f"{row.source}, {row.share:.0%}" for row in largest.itertuples()),
                "note": "; ".join(notes),
            }
        )
    return rows


def entry_blocks(shown: EntryResults, pictures: Pictures, study: Study) -> list[Block]:
    """Return an entry's figures of all its sites, its tables, and then the figures of each detailed site."""
    entry = shown.entry
    sites = sorted({*shown.sites.site[:_MOST_SITES_LISTED], *shown.detailed_sites})
    periods = entry.periods if len(entry.periods) <= _MOST_PERIODS_LISTED else shown.periods
    caveats = [f"This {caveat}." for caveat in entry_caveats(shown, study)]

    def folded(title: str, block: TableBlock, file: str = "") -> list[Block]:
        notes = [block.footnote, *caveats]
        if file and len(sites) < len(shown.sites):
            notes.append(f"It holds {len(sites)} of the {len(shown.sites):,} sites; all are in hazard/{file}.parquet.")
        if file:
            notes.append(shown.periods_left_out(file, periods).strip())
        block = replace(block, footnote=" ".join(filter(None, notes)))
        return [Folded(title, [block])] if block.rows else []

    def rows(name: str) -> pd.DataFrame:
        return shown.results.where(name, site=sites, name=[entry.name], period_s=periods)

    blocks: list[Block] = [Heading(f"Ground motion: {entry.name}"), *pictures.of("hazard", f"motion {entry.name}")]
    for site in shown.detailed_sites:
        site_figures: list[Block] = [*pictures.of("hazard", f"site {site} of {entry.name}")]
        if len(shown.sites) == 1:
            blocks += site_figures
        elif site_figures:
            blocks.append(
                Folded(f"The figures of {shown.site_words(site)}", site_figures, site == shown.detailed_sites[0])
            )

    blocks += folded("Sources", _sources_table(shown.sources))
    spectra = _spectra_table(shown, rows("ground_motion"), periods)
    blocks += folded(f"Accelerations in g, for {shown.probability_words}", spectra, "ground_motion")
    shares = rows("shares")
    if len(shares):
        title = f"Each source's share, at {rate_words(shares.annual_rate.iloc[0])}"
        blocks += folded(title, _shares_table(shares, periods, shown.detailed_sites), "shares")
    if entry.disaggregate is not None:
        means = rows("disaggregation_means")
        if len(means):
            blocks += folded(
                "Means and modes of the disaggregation", _means_table(means, entry.disaggregate), "disaggregation_means"
            )
    return blocks


def _sources_table(sources: pd.DataFrame) -> TableBlock:
    columns = [
        ShownColumn("source", "Source"),
        ShownColumn("kind", "Kind", words=SOURCE_KINDS.__getitem__),
        *([ShownColumn("tectonic_region", "Tectonic region")] if sources.tectonic_region.nunique() > 1 else []),
        ShownColumn("n_branches", "Branches", ","),
        ShownColumn("annual_rate", "Mean annual rate"),
        COUNTS,
        ShownColumn("smallest_magnitude", "Ruptures from M", ".3f"),
        ShownColumn("largest_magnitude", "to", ".3f"),
        ShownColumn("note", "Note"),
    ]
    return table(sources, columns, _MOST_ROWS, all_in="hazard/hazard_sources.parquet")


def _by_period(rows: pd.DataFrame, keys: list[str], values: str) -> pd.DataFrame:
    """Return a row for each combination of the keys, in their order, with a column for each period."""
    wide = rows.pivot(index=keys, columns="period_s", values=values).rename(columns=period_words)
    return rows[keys].drop_duplicates().join(wide, on=keys)


def _spectra_table(shown: EntryResults, accelerations: pd.DataFrame, periods: Sequence[float]) -> TableBlock:
    """The mean of the models, for each split. A lone site has each model's too."""
    has_models = len(shown.sites) == 1 and len(shown.entry.all_models) > 1
    is_listed = (accelerations.model == "mean") | (has_models & (accelerations.branch == "mean"))
    accelerations = accelerations[is_listed]
    keys = ["site", "branch", "model"]
    spectra = _by_period(accelerations, keys, "sa_g").join(shown.sites.drop(columns="site"), on="site")
    not_reached = accelerations[accelerations.sa_g == 0].groupby(keys).note.first()
    spectra = spectra.join(not_reached, on=keys)
    columns = [
        _SITE,
        ShownColumn("label", "Name"),
        ShownColumn("longitude", "Long.", ".3f"),
        ShownColumn("latitude", "Lat.", ".3f"),
        ShownColumn("vs30", "Vs30 (m/s)", "g"),
        *([ShownColumn("branch", "Branch")] if shown.entry.by else []),
        *([ShownColumn("model", "Model")] if has_models else []),
        *(ShownColumn(words, words) for words in map(period_words, periods)),
        ShownColumn("note", "Note"),
    ]
    return table(spectra, columns, _MOST_ROWS, all_in="hazard/ground_motion.parquet")


def _shares_table(shares: pd.DataFrame, periods: Sequence[float], detailed_sites: Sequence[int]) -> TableBlock:
    """The detailed sites stand first, since a long table is cut short. At each site the largest share does."""
    wide = _by_period(shares, ["site", "source", "distance_km"], "share")
    wide["is_detailed"] = wide.site.isin(detailed_sites)
    wide = wide.sort_values(["is_detailed", "site", period_words(periods[0])], ascending=[False, True, False])
    columns = [
        _SITE,
        ShownColumn("source", "Source"),
        ShownColumn("distance_km", "Distance (km)", ".1f"),
        *(ShownColumn(words, words, ".1%") for words in map(period_words, periods)),
    ]
    return table(wide, columns, _MOST_ROWS, all_in="hazard/shares.parquet")


def _means_table(means: pd.DataFrame, keys: Disaggregate) -> TableBlock:
    magnitude_edges = magnitude_edges_of(keys, means.mode_magnitude_low)
    columns = [
        _SITE,
        ShownColumn("period_s", "Period", words=period_words),
        ShownColumn("sa_g", "Above (g)"),
        ShownColumn("annual_rate", "Annual rate"),
        ShownColumn("magnitude", "Mean M", ".2f"),
        ShownColumn("distance_km", "Mean Rrup (km)", ".1f"),
        ShownColumn("epsilon", "Mean ε", ".2f"),
        ShownColumn(
            "mode_magnitude_low",
            "Modal M",
            words=lambda low: bin_words(low, magnitude_edges).replace(" ", NO_BREAK_SPACE),
        ),
        ShownColumn(
            "mode_distance_low_km", "Modal Rrup (km)", words=lambda low: bin_words(low, keys.distance_edges_km)
        ),
        ShownColumn("mode_share", "Their share", ".1%"),
        ShownColumn(
            "mode_epsilon_low",
            "Their modal ε",
            words=lambda low: bin_words(low, keys.epsilon_edges, has_open_ends=True),
        ),
    ]
    return table(means, columns, _MOST_ROWS, all_in="hazard/disaggregation_means.parquet")
