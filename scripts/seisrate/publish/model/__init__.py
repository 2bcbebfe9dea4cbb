"""The source model: which sources there are, their rates, and their logic tree. Start with `source_model`.

backgrounds              the fits as area_sources (with area_pieces, area_rates), or a grid as grid_sources
fault_sources            the faults, with fault_surfaces
source_tree, tree_files  the epistemic uncertainty, as weighted files
tables                   all of it as the tables in `model/`, from which `exports/openquake_files.py` writes
"""
