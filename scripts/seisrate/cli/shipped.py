"""`seisrate docs` and `seisrate init`: the files that ship with seisrate, wherever it is installed."""

import json
import re
import shlex
from pathlib import Path

from seisrate.errors import InputError, suggest
from seisrate.paths import ROOT, resource


def _shipped() -> dict[str, dict[str, Path]]:
    """Return the files by their kind, and then by the name that `seisrate docs` takes."""
    pages = {path.stem: path for path in sorted((ROOT / "docs").glob("*.md"))}
    relations = {f"relations/{path.stem}": path for path in sorted(resource("relations").glob("*.csv"))}
    return {
        "The reference of every key": {"keys": ROOT / "config" / "README.md"},
        "The manual": pages,
        "Studies": {f"studies/{name}": path for name, path in _studies().items()},
        "Relations and scaling laws": relations | {"scaling_laws": resource("scaling_laws.csv")},
    }


def _studies() -> dict[str, Path]:
    return {path.stem: path for path in sorted((ROOT / "config").glob("*.yaml"))}


def show_shipped(name: str | None) -> None:
    """Print one file, or else list them all."""
    shipped = _shipped()
    if name is None:
        for kind, files in shipped.items():
            print(f"{kind}:", *(f"  {name:34}{path}" for name, path in files.items()), sep="\n")
        print("Print one with `seisrate docs NAME`. Start from a study with `seisrate init FOLDER --from STUDY`.")
        return
    files = {name: path for group in shipped.values() for name, path in group.items()}
    if name in ("studies", "relations"):
        print(*(each for each in files if each.startswith(f"{name}/")), sep="\n")
        return
    wanted = re.sub(r"^docs/|\.(md|yaml|csv)$", "", name)
    for full_name in (wanted, f"studies/{wanted}", f"relations/{wanted}"):
        if full_name in files:
            print(files[full_name].read_text("utf-8"), end="")
            return
    raise InputError(f"there is no '{name}' among the files that ship. {suggest(name, files)}")


def write_study(folder: Path, shipped_study: str | None) -> None:
    """Write a study to start from, and any files beside it. In another folder, it takes that name."""
    template = resource("templates/study.yaml")
    if shipped_study is not None:
        name = shipped_study.removeprefix("studies/").removesuffix(".yaml")
        if name not in _studies():
            raise InputError(f"--from: there is no study '{name}'. {suggest(name, _studies())}")
        template = _studies()[name]
    text = template.read_text("utf-8").replace("data_dir: ../data", "data_dir: data")
    if folder.resolve() != Path.cwd():  # A study that is built in its own folder shares `results/` with no other.
        name = json.dumps(_name_for(folder), ensure_ascii=False)
        text = re.sub(r"(?m)^name: \S+", lambda _: f"name: {name}", text, count=1)

    contents = {folder / "study.yaml": text.encode()}
    for beside in re.findall(r"study:([\w.-]+\.\w+)", text):
        contents[folder / beside] = (template.parent / beside).read_bytes()
    for path in contents:
        if path.exists():
            raise InputError(f"{path} is already there, and was left as it is. Choose another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for path, content in contents.items():
        path.write_bytes(content)
    path = folder / "study.yaml"
    print(f"Wrote {path}. Edit it, or build it as it is: seisrate run {shlex.quote(str(path))}")


def _name_for(folder: Path) -> str:
    """Two folders below the working one never get the same name, although their last parts may be the same."""
    folder = folder.resolve()
    if Path.cwd() in folder.parents:
        return "-".join(folder.relative_to(Path.cwd()).parts)
    return folder.name or "my-study"
