"""What the figures of an entry of `hazard.ground_motion` have in common."""

from matplotlib.figure import Figure

from seisrate.hazard.sources.selection import PLACEHOLDER_NOTE
from seisrate.paths import slug
from seisrate.publish.entry_results import EntryResults
from seisrate.publish.figures.style import Drawing, short
from seisrate.recurrence.kinds_of_events import CLUSTERED_NOTE, holds_dependent_events


def entry_drawing(shown: EntryResults, kind: str, figure: Figure, caption: str, site: int | None = None) -> Drawing:
    """Give a figure its title and its name. It is of all the entry's sites, or of one."""
    name = shown.entry.name
    title = short(name, 30)
    subject = name
    file_name = f"{kind}-{slug(name)}"
    about = f"motion {name}"
    if site is not None:
        title += f": {short(shown.site_words(site), 56)}"
        subject += f", {shown.site_words(site)}"
        file_name += f"-{site}"
        about = f"site {site} of {name}"
    if shown.rests_on_placeholders:
        title += f" ({PLACEHOLDER_NOTE})"
    if holds_dependent_events(shown.sources.events):
        caption += f" This {CLUSTERED_NOTE}."
    figure.suptitle(title, fontsize=10, wrap=True)
    return Drawing(file_name, figure, f"{subject}. {caption}", about, has_background=shown.uses_catalog)


def rate_words(annual_rate: float) -> str:
    """Return a rate of exceedance with its return period.

    >>> rate_words(0.000404054)
    '0.000404 a year (once in 2,475 years)'
    """
    return_period = f"{1 / annual_rate:,.0f}" if annual_rate < 0.01 else f"{1 / annual_rate:.3g}"
    return f"{annual_rate:.3g} a year (once in {return_period} years)"
