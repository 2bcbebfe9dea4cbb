"""Put the workflow inside the wheel, under seisrate/bundle, laid out as it is in the checkout."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BundleWorkflow(BuildHookInterface):
    """The hook that hatchling finds in this file."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Add the files, unless the install is editable and so uses the checkout's own."""
        if version == "editable":
            return
        # The rule scripts share a folder with the library, which `sources` cannot tell apart.
        scripts = [f"scripts/{script.name}" for script in Path(self.root, "scripts").glob("*.py")]
        for name in ["Snakefile", "workflow", "profiles", "config", "docs", "resources", *scripts]:
            build_data["force_include"][name] = f"seisrate/bundle/{name}"
