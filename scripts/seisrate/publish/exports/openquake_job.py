"""The two logic trees and the job.ini with which OpenQuake runs the source model."""

from collections.abc import Mapping, Sequence

import numpy as np
from lxml import etree

from seisrate.paths import slug
from seisrate.publish.exports.nrml import NRML, Element, as_document
from seisrate.publish.model.area_rates import BIN_WIDTH
from seisrate.publish.safe_text import in_ascii
from seisrate.study.export import GROUND_MOTION_TREE_FILE, PLACEHOLDER_MODEL, SOURCE_TREE_FILE

_WEIGHT_DECIMALS = 7


def source_tree_xml(weights_by_file: Mapping[str, float]) -> bytes:
    """Return a tree of one branch set, whose branches are whole source models. The weights sum to exactly 1."""
    weights = np.round(list(weights_by_file.values()), _WEIGHT_DECIMALS)
    weights[weights.argmax()] += 1 - weights.sum()
    branches = [
        _branch(f"model{number}", file, weight)
        for number, (file, weight) in enumerate(zip(weights_by_file, weights, strict=True), start=1)
    ]
    branch_set = NRML.logicTreeBranchSet(*branches, uncertaintyType="sourceModel", branchSetID="source_models")
    return as_document(NRML.logicTree(branch_set, logicTreeID="sources"))


def ground_motion_tree_xml(tectonic_regions: Sequence[str]) -> bytes:
    """Return a tree that gives every tectonic region the one model that stands in for the user's."""
    tree = NRML.logicTree(logicTreeID="placeholder_ground_motion")
    tree.append(etree.Comment(f" PLACEHOLDER: {PLACEHOLDER_MODEL} in every region. Choose models that suit each. "))
    for number, region in enumerate(dict.fromkeys(map(in_ascii, tectonic_regions)), start=1):
        branch_set = NRML.logicTreeBranchSet(
            _branch(f"placeholder{number}", PLACEHOLDER_MODEL, 1),
            uncertaintyType="gmpeModel",
            branchSetID=f"region{number}",
            applyToTectonicRegionType=region,
        )
        tree.append(branch_set)
    return as_document(tree)


def _branch(branch_id: str, model: str, weight: float) -> Element:
    written_weight = f"{weight:.{_WEIGHT_DECIMALS}f}"
    return NRML.logicTreeBranch(
        NRML.uncertaintyModel(model), NRML.uncertaintyWeight(written_weight), branchID=branch_id
    )


def job_ini(title: str, site: tuple[float, float], mesh_km: float, spacing_km: float) -> str:
    """Return a classical calculation of peak acceleration at one site."""
    longitude, latitude = site
    return f"""\
# Run this with: oq engine --run job.ini
# The site, its ground and the ground-motion models are PLACEHOLDERS. The hazard is no result until you choose them.

[general]
description = {slug(title)}
calculation_mode = classical

[placeholder_site]
sites = {longitude:.3f} {latitude:.3f}
reference_vs30_value = 760

[sources]
source_model_logic_tree_file = {SOURCE_TREE_FILE}
investigation_time = 50
# In km. For results, lower it until the hazard no longer changes.
area_source_discretization = {spacing_km:g}
width_of_mfd_bin = {BIN_WIDTH}
rupture_mesh_spacing = {mesh_km:g}

[placeholder_ground_motion]
gsim_logic_tree_file = {GROUND_MOTION_TREE_FILE}
intensity_measure_types_and_levels = {{"PGA": logscale(0.005, 3.0, 25)}}
truncation_level = 3
maximum_distance = 300

[output]
export_dir = openquake_output
"""
