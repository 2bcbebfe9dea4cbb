"""Read a study file, and say in plain words what is wrong with it."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from seisrate.errors import InputError, located, suggest
from seisrate.files.encodings import decode
from seisrate.progress import log
from seisrate.study import yaml_text
from seisrate.study.faults import Range, Scaling
from seisrate.study.paths import with_files_renamed
from seisrate.study.study import Study

SHORT_FORMS: dict[str, type[BaseModel]] = {"magnitude": Scaling, "intervals_years": Range}
"""Keys that take a number or a model, which their annotations do not show."""


class StudyError(InputError):
    def __init__(self, problems: list[str]):
        more = f"\n({len(problems) - 1} more: `seisrate check` lists them.)" if len(problems) > 1 else ""
        super().__init__(problems[0] + more)
        self.problems = problems


def models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from models_in(argument)


def _model_at(model: type[BaseModel], path: Sequence[str | int]) -> type[BaseModel]:
    for step in path:
        if isinstance(step, str) and step in model.model_fields:
            model = next(models_in(model.model_fields[step].annotation), SHORT_FORMS.get(step, model))
    return model


def _place(document: Any, path: Sequence[str | int]) -> str:
    """Such as faults.sources[hayward].geometry.dip: list items go by their names."""
    place = ""
    for step in path:
        if isinstance(step, int) and isinstance(document, list) and step < len(document):
            document = document[step]
            place += f"[{document.get('name', step + 1) if isinstance(document, dict) else step + 1}]"
        else:
            document = document.get(step) if isinstance(document, dict) else None
            place += f".{step}"
    return place.lstrip(".")


def describe(error: Mapping[str, Any], model: type[BaseModel], document: Any) -> str:
    """One of pydantic's errors as `place: cause`."""
    path = error["loc"]
    if error["type"] == "extra_forbidden":
        cause = f"unknown key. {suggest(str(path[-1]), _model_at(model, path[:-1]).model_fields)}"
    elif error["type"] == "missing":
        field = _model_at(model, path[:-1]).model_fields.get(path[-1])
        cause = f"is missing. Add it: {field.description}" if field else "is missing."
    elif error["type"] == "value_error":
        cause = error["msg"].removeprefix("Value error, ")
    elif error["type"] in ("model_type", "dict_type"):
        cause = f"should be a set of `key: value` lines, not {str(error['input'])[:60]!r}"
    else:
        cause = f"{error['msg'].removeprefix('Input ')}, not {str(error['input'])[:60]!r}"
    cause += "" if cause.endswith((".", "?")) else "."
    return f"{_place(document, path)}: {cause}" if path else cause


def parse_study(document: Any) -> Study:
    """Raises pydantic's ValidationError."""
    regions = document.get("regions")
    named = {str(name): region for name, region in regions.items()} if isinstance(regions, dict) else {}
    return Study.model_validate(document, context={"regions": named})


def load_study(path: Path, overrides: Mapping[str, Any] | None = None) -> tuple[Study, Path]:
    """The study and its data folder. An overriding `data_dir` is relative to the working folder."""
    overrides = dict(overrides or {})
    with located(str(path)):
        try:
            content, notes = decode(path.read_bytes())
            document, nodes = yaml_text.parse(content)
        except OSError as error:
            raise InputError(f"cannot be read ({error.strerror}). `seisrate init` writes a study.") from None
        if nodes is None or not isinstance(document, dict):
            raise InputError("is not a study: it needs at least a `name:` line. `seisrate init` writes one.")
    if notes:
        log.warning(
            f"Warning: {path} is not UTF-8 and was read as Windows-1252; save it as UTF-8 if its names look wrong"
        )
    beside = path.resolve().parent
    document = with_files_renamed(
        document | overrides, lambda name: str(beside / name[6:]) if name.startswith("study:") else name
    )
    try:
        study = parse_study(document)
    except ValidationError as invalid:
        # A misspelt key is also reported as a missing one, and the misspelling is the more useful.
        errors = sorted(invalid.errors(), key=lambda error: error["type"] != "extra_forbidden")
        lines = [f", line {yaml_text.line_of(nodes, error['loc'])}" if error["loc"] else "" for error in errors]
        problems = [
            f"{path}{line}: {describe(error, Study, document)}" for error, line in zip(errors, lines, strict=True)
        ]
        raise StudyError(list(dict.fromkeys(problems))) from None
    base = Path.cwd() if "data_dir" in overrides else path.parent
    return study, (base / Path(study.data_dir).expanduser()).resolve()
