"""The report's section on the tectonic classes, and the rule in the words of its methods."""

from collections.abc import Sequence

from seisrate.catalog.classes.summary import class_counts
from seisrate.publish.plain_words import key_words
from seisrate.publish.report.page import Heading, Paragraph, ReportSection
from seisrate.publish.report.pictures import Pictures
from seisrate.publish.report.tables import ShownColumn, table
from seisrate.publish.results import ResultTables
from seisrate.study.catalog import Catalog
from seisrate.study.slabs import SLAB_CLASSES, Classify
from seisrate.wording import agreeing, listed

_GUESSES_SHOWN = 10


def classes_section(results: ResultTables, pictures: Pictures) -> ReportSection:
    """Return the counts, the cross-sections, and the largest events whose class is a guess."""
    title = "Tectonic classes"
    classes = results["classes"]
    if classes.empty:
        return ReportSection(title, [])
    unknown_count = int((classes.tectonic_class == "unknown").sum())
    unknown = f"{agreeing(unknown_count, 'is', 'are')} unknown. " if unknown_count else ""
    note = Paragraph(
        f"These are all {len(classes):,} events that the cull kept, dependent or not. "
        f"{unknown}A class is a guess if the event is over a shallow slab, and "
        "lacks the mechanism or the measured depth that would decide it. catalog/classes.parquet has each one's reason."
    )
    count_columns = [
        ShownColumn("tectonic_class", "Class", words=key_words),
        ShownColumn("slab", "Slab"),
        ShownColumn("count", "Events", ","),
        ShownColumn("with_mechanism", "With a mechanism", ","),
        ShownColumn("guesses", "Guesses", ","),
    ]
    blocks = [note, table(class_counts(classes), count_columns), *pictures.of("classes")]

    doubtful = classes[classes.is_guess | (classes.tectonic_class == "unknown")]
    guesses = doubtful.merge(results["declustered"][["event_id", "time", "magnitude"]], on="event_id")
    if len(guesses):
        columns = [
            ShownColumn("time", "Time (UTC)"),
            ShownColumn("magnitude", "M", ".1f"),
            ShownColumn("tectonic_class", "Class", words=key_words),
            ShownColumn("depth_km", "Depth (km)", ".0f"),
            ShownColumn("depth_basis", "Depth of the"),
            ShownColumn("slab_offset_km", "Below the top (km)", "z.0f"),
            ShownColumn("event_id", "Event"),
        ]
        blocks += [Heading("The largest guesses"), table(guesses.nlargest(_GUESSES_SHOWN, "magnitude"), columns)]
    return ReportSection(title, blocks)


def rule_words(catalog: Catalog) -> str:
    """Return the rule as a paragraph, with the study's own numbers."""
    rule = catalog.classify or Classify()
    bottoms = [f"{slab.interface_bottom_km:g} km for {slab.name}" for slab in catalog.slabs or []]
    fixed = listed([f"{depth_km:g}" for depth_km in rule.fixed_depths_km], "or")
    replaced = f"a missing depth, or one of {fixed} km" if fixed else "a missing depth"
    return (
        "Each event gets a tectonic class, by the first of these rules that fits. It is measured at right angles to "
        f"the nearest top of a slab under it, which is shallow down to {listed(bottoms)}. It is interface if within "
        f"{rule.interface_km:g} km of a shallow top, with a nodal plane within {rule.plane_degrees:g}° of that top "
        f"which slips within {rule.slip_degrees:g}° of up the dip; or, without a mechanism, if within "
        f"{rule.interface_without_mechanism_km:g} km. It is intraslab if below a shallow top; or deeper than "
        f"{rule.crust_km:g} km and at most {rule.above_slab_km:g} km above a deep one; or deeper than "
        f"{rule.beside_depth_km:g} km and at most {rule.beside_km:g} km off a slab's grid. It is outer rise if that "
        f"near to an edge no deeper than {rule.trench_km:g} km, and within {rule.seaward_degrees:g}° of straight out "
        f"to sea. The rest are crustal down to {rule.crust_km:g} km, and deep below. The mechanism and the centroid "
        f"come from the most preferred catalog that has them. The centroid's depth replaces {replaced}. An event with "
        "no depth is unknown."
    )


def selection_words(classes: Sequence[str] | None, slab: str | None) -> str:
    """Return the events that a fit or a grid chooses.

    >>> selection_words(["intraslab", "deep"], "manila")
    'the intraslab and deep events of the slab manila'
    """
    names = listed([name.replace("_", " ") for name in classes or SLAB_CLASSES])
    return f"the {names} events" + (f" of the slab {slab}" if slab else "")
