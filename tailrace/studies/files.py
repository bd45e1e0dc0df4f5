"""Finding study files: the bundled cases, and the user's in ``inputs/studies``."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from tailrace.config import M, check_id, id_from_name, parse, read_toml, suggest
from tailrace.data import bundled
from tailrace.errors import InputError
from tailrace.home import files_in
from tailrace.settings.reading import ReadingOptions, ReadingSettings

STUDY_KINDS = ("benefits_foregone", "sizing", "cascade", "levelized_cost")


@dataclass(frozen=True)
class DataFile:
    """A file that a study names, and how to read it."""

    path: Path
    options: ReadingOptions


@dataclass(frozen=True)
class StudyFile:
    """A study's TOML file, parsed but not yet checked against the model of its kind."""

    id: str
    kind: str
    path: Path
    #: Everything in the file but ``kind``.
    fields: Mapping[str, Any]
    #: The files that it names, or that lie in a folder that it names, by their path from it.
    data_files: Mapping[str, Path]
    #: The options of those files, where the user's settings have been applied.
    reading: Mapping[str, ReadingOptions] = field(default_factory=dict)

    @property
    def is_bundled(self) -> bool:
        """Whether it comes with Tailrace, and is not the user's."""
        return self.path.is_relative_to(bundled("studies"))

    def parse(self, model: type[M]) -> M:
        """Check the fields against `model`."""
        return parse(model, self.fields, self.path)

    def read_with(self, settings: ReadingSettings) -> Self:
        """Apply ``[reading]``, which describes the user's files and not the bundled ones."""
        if self.is_bundled:
            return self
        options = {name: settings.for_file(path) for name, path in self.data_files.items()}
        return replace(self, reading=options)

    def data_file(self, name: str, setting: str) -> DataFile:
        """Return the file that `setting` names."""
        if (key := _tidied(name)) not in self.data_files:
            problem = f"there is no file {name!r} in or below {self.path.parent}"
            if _named(name, self.data_files):
                problem = f"{name!r} is a folder; name one file"
            raise InputError(f"{setting}: {problem}", file=self.path)
        return DataFile(self.data_files[key], self.reading.get(key) or ReadingOptions())

    def data_files_in(self, names: Iterable[str], setting: str) -> list[DataFile]:
        """Return the files that `setting` names. A folder stands for its files, in name order."""
        return [
            self.data_file(found, setting)
            for name in names
            for found in _named(name, self.data_files) or [name]
        ]


def find_studies(
    folder: Path, *, with_bundled: bool = True
) -> tuple[list[StudyFile], dict[str, InputError]]:
    """Return the studies to run, and the error of each file that is not one, by study id.

    A file in `folder` takes the place of the bundled study of the same name.
    """
    studies: dict[str, StudyFile] = {}
    errors: dict[str, InputError] = {}
    for source in (bundled("studies"), folder) if with_bundled else (folder,):
        files = files_in(source)
        paths: dict[str, Path] = {}
        for path in (file for file in files if file.suffix.lower() == ".toml"):
            study_id = id_from_name(path)
            studies.pop(study_id, None)
            try:
                if paths.setdefault(study_id, path) != path:
                    raise InputError(f"{paths[study_id]} has the same study id", file=path)
                studies[study_id] = _read_study(study_id, path, files)
            except InputError as error:
                errors[study_id] = error
    return [studies[study_id] for study_id in sorted(studies)], errors


def _read_study(study_id: str, path: Path, files: list[Path]) -> StudyFile:
    fields = read_toml(path)
    try:
        check_id(study_id)
    except ValueError as error:
        raise InputError(f"rename the file: {error}", file=path) from None
    kind = fields.pop("kind", None)
    if kind is None:
        raise InputError(f"kind: is required, one of {', '.join(STUDY_KINDS)}", file=path)
    if kind not in STUDY_KINDS:
        raise InputError(f"kind: {kind!r} is unknown; {suggest(str(kind), STUDY_KINDS)}", file=path)
    # Only files found below the study's folder can be named, so no name leads out of it.
    beside = {
        file.relative_to(path.parent).as_posix(): file
        for file in files
        if file.suffix.lower() != ".toml" and file.is_relative_to(path.parent)
    }
    data_files = {name: beside[name] for text in _texts(fields) for name in _named(text, beside)}
    return StudyFile(study_id, kind, path, fields, data_files)


def _tidied(name: str) -> str:
    return name.replace("\\", "/").removeprefix("./").rstrip("/")


def _named(name: str, files: Iterable[str]) -> list[str]:
    """Return the one of `files` that is called `name`, or those in the folder that is."""
    prefix = f"{_tidied(name)}/"
    return [file for file in files if f"{file}/".startswith(prefix)]


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)
