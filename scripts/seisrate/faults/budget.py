"""Does each segment release the moment that its slip rate supplies?"""

from typing import Any

import numpy as np

from seisrate.faults.branches import Setting
from seisrate.faults.geometry import plane_of, slip_on_plane, style_and_rake
from seisrate.faults.sources import segment_alone
from seisrate.faults.summaries import Rated, model_label
from seisrate.faults.tree import Tree, expand

BALANCED = (0.5, 1.1)


def _supply(tree: Tree, setting: Setting) -> float:
    total = 0.0
    for form in expand(tree):
        values, weights = form.branches()
        plane = plane_of(values.get("geometry", {}), setting.traces)
        slip, _ = slip_on_plane(values["rate"], plane, style_and_rake(values)[1])
        total += float((weights * setting.rigidity_pa * 1e3 * plane.area_km2 * slip).sum())
    return total


def budget_rows(system: Tree, ruptures: list[Rated], setting: Setting) -> list[dict[str, Any]]:
    """Means over the tree, given the rupture model and that the system is seismogenic."""
    chance, rows = ruptures[0].source.seismogenic, []
    supplies = {part["name"]: _supply(segment_alone(system, part).shared, setting) for part in system["segments"]}
    for model in expand(system["rupture_model"], "rupture_model", "rupture_model") if chance else []:
        for segment, supply in supplies.items():
            label = model_label(model)
            released = sum(rated.released.get((label, segment), 0) for rated in ruptures) / model.weight / chance
            ratio = released / supply if supply else np.nan
            note = None
            if not any((label, segment) in rated.released for rated in ruptures):
                note = "no rupture of this model breaks it"
            elif np.isnan(ratio):
                note = "not checked: it lacks a slip rate, an area or a magnitude"
            elif not BALANCED[0] <= ratio <= BALANCED[1]:
                note = f"releases {ratio:.2f} times the moment that its slip rate supplies"
            names = {"system": system["name"], "rupture_model": label, "segment": segment}
            moments = {"moment_rate": released, "available_moment_rate": supply, "moment_ratio": ratio}
            rows.append({**names, **moments, "is_warning": bool(note) and "not checked" not in str(note), "note": note})
    return rows
