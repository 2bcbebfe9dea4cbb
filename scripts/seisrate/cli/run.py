"""`seisrate run`: Snakemake, with the study and the arguments put where it wants them."""

import json
import os
import re
from pathlib import Path

from seisrate.errors import InputError, suggest
from seisrate.paths import DEFAULT_STUDY, ROOT

_QUIET = ("progress", "host", "reason")
_WANTS_DETAIL = ("-n", "--dry", "-q", "--quiet", "--verbose", "-p", "--printshellcmds", "-np")


def study_file(path: Path) -> Path:
    return path / "study.yaml" if path.is_dir() else path


def _rules() -> list[str]:
    files = [ROOT / "Snakefile", *sorted((ROOT / "workflow" / "rules").glob("*.smk"))]
    return [name for path in files for name in re.findall(r"^rule (\w+):", path.read_text("utf-8"), re.M)]


def _is_study(word: str, rules: list[str]) -> bool:
    if word in rules or word.startswith(("-", "results/")):
        return False
    return word.endswith((".yaml", ".yml")) or study_file(Path(word)).is_file()


def snakemake_arguments(words: list[str]) -> list[str]:
    """A target may come after `--config`, and the study after the targets."""
    rules, study, targets, config, options = _rules(), None, [], [], []
    state = "start"
    for word in words:
        if word in ("--config", "-C", "--configfile", "--configfiles"):
            state = "config"
        elif word.startswith("-"):
            state = "option"
            options.append(word)
        elif state == "option":
            is_slurm = options[-1] == "--profile" and word == "slurm" and not Path(word).is_dir()
            options.append(str(ROOT / "workflow" / "profiles" / "slurm") if is_slurm else word)
        elif state == "config" and "=" in word:
            config.append(word)
        elif study is None and _is_study(word, rules):
            study = study_file(Path(word))
        elif word in rules or "/" in word:
            targets.append(os.path.relpath(word) if os.path.isabs(word) else word)
        else:
            raise InputError(f"'{word}' is neither a target nor a study file. {suggest(word, rules)}")
    if study is None:
        named = [word for word in options if word.endswith((".yaml", ".yml")) and Path(word).is_file()]
        for word in named if "--profile" not in options else []:
            raise InputError(f"put the study before the options: seisrate run {word} ...")
        study = Path("study.yaml") if Path("study.yaml").is_file() else DEFAULT_STUDY
    place = str(study.absolute() if {"-d", "--directory"} & set(options) else study)
    quiet = [] if any(word.startswith(_WANTS_DETAIL) for word in options) else ["--quiet", *_QUIET]
    cores = (
        []
        if any(word.startswith(("--profile", "--executor", "-j", "--jobs")) for word in options)
        else ["--cores", "all"]
    )
    own = ["--snakefile", str(ROOT / "Snakefile"), "--config", f"study={json.dumps(place)}", *config]
    return [
        *targets,
        *own,
        *quiet,
        "--nolock",
        "--rerun-incomplete",
        "--scheduler",
        "greedy",
        "--workflow-profile",
        "none",
        *cores,
        *options,
    ]


def build(words: list[str]) -> None:
    arguments = snakemake_arguments(words)

    from snakemake.cli import args_to_api, parse_args

    from seisrate.pipeline import workflow

    parser, parsed = parse_args(arguments)
    workflow.Build.is_terse = not any(word.startswith(_WANTS_DETAIL) for word in words)
    if not args_to_api(parsed, parser):
        raise SystemExit(1)
    only_asks = (
        "dryrun",
        "dag",
        "rulegraph",
        "filegraph",
        "d3dag",
        "summary",
        "detailed_summary",
        "list_rules",
        "list_target_rules",
    )
    if not any(getattr(parsed, name, None) for name in only_asks):
        for own in (own for own in workflow.active if not own.is_summed_up):
            own.sum_up()
