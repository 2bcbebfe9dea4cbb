"""The rules, the scripts and the steps agree, and a stamp knows all the code and the packages behind its step."""

import ast
import re
import subprocess
import sys
from importlib import metadata
from typing import get_type_hints

import pytest

from helpers import ROOT
from seisrate.paths import PACKAGE
from seisrate.pipeline.code import files_used, imported_packages
from seisrate.pipeline.dependencies import COMPUTES_THROUGH, INSTALLED_AS, dependency_versions
from seisrate.pipeline.plan import STEPS
from seisrate.pipeline.sources import resolved_sources, snapshot_folder
from seisrate.pipeline.trial import load_script
from seisrate.study.load import parse_study

NAMES = [step.name for step in STEPS if step.reuses is None]


def test_each_step_has_a_rule_that_passes_its_settings_to_its_script():
    rules = "".join(path.read_text() for path in ROOT.glob("workflow/rules/*.smk"))
    assert sorted(re.findall(r'"\.\./\.\./scripts/(\w+)\.py"', rules)) == sorted(NAMES)
    assert {path.stem for path in ROOT.glob("scripts/*.py")} == set(NAMES)
    assert sorted(re.findall(r'settings=build\.settings\("(\w+)', rules)) == sorted(step.name for step in STEPS)
    assert set(re.findall(r"use rule (\w+) as (\w+)", rules)) == {
        (step.reuses, step.name) for step in STEPS if step.reuses
    }
    for step in STEPS:
        assert get_type_hints(load_script(step.script)["main"])["settings"] is step.settings_type


def imports_of(path):
    """By Python's own parser: each module that a file imports, and each name that could be a module."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            for alias in node.names:
                assert alias.name.split(".")[0] != "seisrate", f"{path}: the code hash follows only `from ... import`"
                yield alias.name
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path}: the code hash does not follow a relative import"
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("name", NAMES)
def test_the_quick_reading_of_imports_misses_none(name):
    used = files_used(name)
    for path in used - {PACKAGE / "study/study.py"}:
        for module in imports_of(path) if path.suffix == ".py" else []:
            package = module.split(".")[0]
            own_file = PACKAGE.parent / f"{module.replace('.', '/')}.py"
            if package == "seisrate":
                assert own_file in used or not own_file.exists()
            elif package not in sys.stdlib_module_names and path.parent.name != "study":
                assert package in imported_packages(name)


def test_a_step_reaches_its_resources_and_no_other_part():
    assert {ROOT / "resources/formats/comcat.yaml", PACKAGE / "readers/formats/ndk.py"} <= files_used("ingest_source")
    assert ROOT / "resources/scaling_laws.csv" in files_used("rate_faults")
    assert not [path for path in files_used("decluster_events") if "fault" in path.stem and "tables" not in path.parts]


def test_every_package_that_a_step_imports_can_be_asked_its_version():
    packages = set().union(*map(imported_packages, NAMES), *COMPUTES_THROUGH.values()) - {"openquake"}
    for package in packages:
        assert metadata.version(INSTALLED_AS.get(package, package))
    assert {"pygmm", "scipy", "numpy"} <= set(dependency_versions("compute_ground_motion"))
    assert {"lxml", "python-calamine", "tzdata"} <= set(dependency_versions("ingest_source"))
    assert not {"pygmm", "matplotlib", "snakemake"} & set(dependency_versions("fit_recurrence"))


def test_planning_loads_no_numerical_library():
    code = "import sys, seisrate.pipeline.build; print(*sys.modules)"
    assert not {"numpy", "pandas"} & set(subprocess.check_output([sys.executable, "-c", code], text=True).split())


def test_a_snapshots_folder_keeps_the_name_that_the_first_release_gave_it(tmp_path):
    source = {"name": "web", "fdsn": {"url": "https://example.org/fdsnws/event/1", "min_magnitude": 3}}
    region = {"west": -115, "east": -108, "south": 36, "north": 43.5}
    study = parse_study({"name": "s", "period": {"start": 1990}, "catalog": {"region": region, "sources": [source]}})
    assert snapshot_folder(tmp_path, resolved_sources(study)["web"]) == "snapshots/web-9dbc651a"
