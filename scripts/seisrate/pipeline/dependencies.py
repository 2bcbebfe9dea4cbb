"""The versions of the packages that a step computes with. They are in its stamp, so an upgrade rebuilds it."""

import platform
from functools import cache
from importlib import metadata

from seisrate.pipeline.code import imported_packages

INSTALLED_AS = {
    "mpl_toolkits": "basemap-data",
    "openquake": "openquake.engine",
    "python_calamine": "python-calamine",
    "yaml": "PyYAML",
    "zoneinfo": "tzdata",
}
"""The packages that are imported under one name and installed under another."""

COMPUTES_THROUGH = {
    "jinja2": ["markupsafe"],
    "matplotlib": ["numpy", "pillow", "contourpy", "fonttools"],
    "obspy": ["numpy", "lxml"],
    "openquake": ["numpy", "scipy"],
    "pandas": ["numpy", "pyarrow"],
    "pygmm": ["numpy", "scipy"],
    "scipy": ["numpy"],
    "shapely": ["numpy"],
}
"""The packages that do another's work for it, and so can change a result although the step never imports them."""

COMPUTE_NOTHING = {"pandera", "pydantic", "requests", "snakemake"}
"""These accept or refuse a value, carry bytes that a hash then checks, or start the job. No number comes from them."""


def dependency_versions(step: str) -> dict[str, str]:
    """Return the version of Python and of each package that a step computes with.

    An optional package, such as ObsPy, counts while it is installed.
    """
    packages = set()
    for name in imported_packages(step) - COMPUTE_NOTHING:
        packages.add(INSTALLED_AS.get(name, name))
        packages.update(COMPUTES_THROUGH.get(name, []))

    versions = {"python": platform.python_version()}
    for package in sorted(packages):
        version = _installed_version(package)
        if version is not None:
            versions[package] = version
    return versions


@cache
def _installed_version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None
