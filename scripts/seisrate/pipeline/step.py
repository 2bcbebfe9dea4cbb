"""What a step is. Its stamp, its Snakemake job and its trial in `seisrate check` all come from one `Step`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, is_dataclass
from pathlib import Path
from typing import Generic, TypeVar

from pydantic import BaseModel, TypeAdapter

from seisrate.pipeline.inputs import with_companions
from seisrate.pipeline.job import Job
from seisrate.study.base import plain
from seisrate.study.paths import named_files
from seisrate.study.study import Study

Settings = TypeVar("Settings")
Model = TypeVar("Model", bound=BaseModel)


def as_json(settings: object) -> dict[str, object]:
    """Return a step's settings as dictionaries and lists, which is how stamps, receipts and tables record them."""
    if not is_dataclass(settings):
        return plain(settings)
    return {name: plain(value) for name, value in vars(settings).items()}


def without(section: Model, *keys: str) -> Model:
    """Return a section of the study with some keys unset, so that a change to them does not rebuild the step."""
    return section.model_copy(update=dict.fromkeys(keys))


def files_in_settings(settings: object, data_dir: Path) -> list[str]:
    """Return the name of each of the user's files that the settings mention."""
    return sorted(with_companions(named_files(as_json(settings)), data_dir))


@dataclass(frozen=True)
class Step(Generic[Settings]):
    """One step of the pipeline. Most steps need only the first four fields."""

    name: str
    """The name of its rule, of its script and of its module."""

    settings_type: type[Settings]
    """A dataclass, or a section of the study. A job sees no setting but these, so no other can make it stale."""

    settings_from: Callable[[Study], Settings | dict[str, Settings] | None]
    """Takes the settings from a study, or gives None if the study does not need the step.

    A rule with a wildcard has several jobs, and gives the settings of each by the wildcard's value.
    """

    work: Callable[[Job, Settings], None]
    """Reads tables and files from the job, calls the science, and writes the results to the job."""

    files: Callable[[Settings, Path], list[str]] = files_in_settings
    """Names the user's files whose hashes go into the stamp, given the data folder."""

    still_holds: Callable[[Settings, Path, Mapping[str, str]], bool] | None = None
    """For a step that makes its own files in the data folder: tells whether those in its receipt are still right."""

    is_checked: bool = True
    """Whether `seisrate check` tries the step. It passes over those that cannot find fault with the input."""

    check: Callable[[Job, Settings], None] | None = None
    """What `seisrate check` does instead of the work, where the work is slow or uses the network."""

    entries: Callable[[Settings], dict[str, Settings]] | None = None
    """Gives the settings of each fit, fault or crossing alone, so that `seisrate check` can go on past a bad one."""

    def jobs(self, study: Study) -> dict[str, Settings]:
        """Return the settings of each job that the study needs. A job is named `rule`, or `rule.wildcard`."""
        settings = self.settings_from(study)
        if settings is None:
            return {}
        if isinstance(settings, dict):
            return {f"{self.name}.{wildcard}": job_settings for wildcard, job_settings in settings.items()}
        return {self.name: settings}

    def parse(self, settings: Mapping[str, object]) -> Settings:
        """Return the typed settings that a stamp records."""
        return TypeAdapter(self.settings_type).validate_python(settings)
