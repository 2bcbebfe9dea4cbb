"""Each derived relation, with its pairs and its residuals."""

from collections.abc import Iterator

import numpy as np

from seisrate.paths import slug
from seisrate.publish.figures.style import BLUE, GREY, Drawing, dots, panels, short
from seisrate.publish.results import ResultTables

_MOST_GROUPS = 12
_LEAST_PAIRS_IN_A_GROUP = 5
_CAPTION = "The pairs with the fitted relation, and the residuals with their running mean and its standard error."


def relation_figures(results: ResultTables) -> Iterator[Drawing]:
    """Yield a figure for each relation."""
    for fit in results["relation_fits"].itertuples():
        pairs = results.of("pairs", "relation", fit.relation)
        figure, (left, right) = panels(2, columns=2, height=3.2)
        figure.suptitle(f"{short(fit.relation)}: {fit.method.replace('_', ' ')}, {fit.count:,} pairs")

        dots(left, pairs.x, pairs.y, GREY, size=3)
        left.plot(pairs.x, pairs.y - pairs.residual, color=BLUE)
        left.set(xlabel=short(fit.scale), ylabel="Target magnitude")

        # The pairs are in order of x, and are cut into groups of equal count.
        group_count = min(_MOST_GROUPS, len(pairs) // _LEAST_PAIRS_IN_A_GROUP)
        groups = pairs.groupby(np.arange(len(pairs)) * group_count // len(pairs))
        dots(right, pairs.x, pairs.residual, GREY, size=3)
        right.errorbar(
            groups.x.mean(), groups.residual.mean(), groups.residual.sem(), fmt="o", markersize=3, color=BLUE
        )
        right.axhline(0, color="black", linewidth=0.6)
        right.set(xlabel=short(fit.scale), ylabel="Residual (magnitude units)")
        yield Drawing(f"relation-{slug(fit.relation)}", figure, f"{fit.relation}. {_CAPTION}", about=fit.relation)
