"""Say why a job's results are stale, by setting its receipt beside its stamp."""

import json
from collections.abc import Mapping
from pathlib import Path

from seisrate.pipeline import inputs, receipts
from seisrate.pipeline.plan import still_holds
from seisrate.pipeline.receipts import Receipt
from seisrate.pipeline.stamps import Stamp
from seisrate.wording import some


def reasons_stale(receipt: Receipt, stamp: Stamp, written: Mapping[str, str], data_dir: Path) -> list[str]:
    """Return each reason why a job must run again. `written` has the hash of every result that is there now."""
    reasons = []
    if receipt.stamp != stamp.digest:
        reasons.append(_what_changed(receipt, stamp))
    elif not still_holds(receipt, stamp, data_dir):
        reasons.append("its files have changed or gone, or there is a newer snapshot")
    replaced = receipts.replaced_inputs(receipt, written)
    if replaced:
        reasons.append(f"it was made from another version of {some(replaced)}")
    return reasons


def flattened(settings: object, place: str = "") -> dict[str, str]:
    """Return each value of the settings by its place. An item of a list goes by its name, if it has one.

    >>> flattened({"fits": [{"name": "all", "m_max": 7.5}]})
    {'fits[all].name': '"all"', 'fits[all].m_max': '7.5'}
    """
    values: dict[str, str] = {}
    if isinstance(settings, dict):
        for key, item in settings.items():
            values |= flattened(item, f"{place}.{key}".lstrip("."))
    elif isinstance(settings, list) and any(isinstance(item, dict) for item in settings):
        for number, item in enumerate(settings, start=1):
            label = item.get("name", number) if isinstance(item, dict) else number
            values |= flattened(item, f"{place}[{label}]")
    elif settings is not None:
        values[place] = json.dumps(settings, ensure_ascii=False)
    return values


def changed_keys(old: Mapping[str, object], new: Mapping[str, object]) -> list[str]:
    """Return the keys that were added, removed or given another value."""
    return [key for key in {**old, **new} if old.get(key) != new.get(key)]


def _what_changed(receipt: Receipt, stamp: Stamp) -> str:
    keys = changed_keys(flattened(receipt.settings), flattened(inputs.portable_settings(stamp.settings)))
    if keys:
        return f"its settings have changed ({some(keys)})"

    # A job also records the files that an earlier job fetched for it, and those are not in its stamp.
    files_now = {inputs.portable(name): sha256 for name, sha256 in stamp.files.items()}
    if files_now and set(files_now.values()) != set(receipt.files.values()):
        return f"its input files have changed ({some(changed_keys(receipt.files, files_now))})"

    upgrades = []
    for package in changed_keys(receipt.dependencies, stamp.dependencies):
        was = receipt.dependencies.get(package, "absent")
        now = stamp.dependencies.get(package, "absent")
        upgrades.append(f"{package} {was} -> {now}")
    if upgrades and receipt.dependencies:
        return f"its dependencies have changed ({some(upgrades)})"
    return "seisrate's code has changed"
