"""The home folder: where inputs, the lake and the warehouse live."""

import hashlib
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from tailrace.data import bundled
from tailrace.errors import TailraceError, printable

FORMAT_VERSION = 3
INPUT_KINDS = (
    *("inventory", "plants", "projects", "register", "flows", "generation"),
    *("prices", "emissions", "studies"),
)
#: It takes the one for a slash, and cuts the path of its log at the other.
_MISREAD_BY_DUCKDB = frozenset("\\?")
_SCRATCH = ".*.tailrace-tmp"
_LITTER = {"thumbs.db", "desktop.ini", "__macosx"}


@dataclass(frozen=True)
class Home:
    """Paths of one home folder."""

    root: Path

    @classmethod
    def locate(cls, given: Path | str | None = None) -> "Home":
        """Take `given`, else ``TAILRACE_HOME``, else ``./tailrace-home``."""
        chosen = given or os.environ.get("TAILRACE_HOME") or "tailrace-home"
        return cls(Path(chosen).expanduser().resolve())

    @property
    def settings_file(self) -> Path:
        return self.root / "tailrace.toml"

    @property
    def inputs(self) -> Path:
        """What users bring. Only ``tailrace add`` writes here, and it changes no file."""
        return self.root / "inputs"

    @property
    def fetched(self) -> Path:
        """What ``--fetch`` brings, in the same folders as `inputs`."""
        return self.root / "fetched"

    @property
    def fetch_status(self) -> Path:
        """The outcome of the latest fetch of each source."""
        return self.fetched / "status.json"

    @property
    def dagster(self) -> Path:
        """Dagster's instance: its settings and the history of runs."""
        return self.root / ".dagster"

    @property
    def cache(self) -> Path:
        """What only saves time, and may be deleted."""
        return self.root / "cache"

    @property
    def run_under_way(self) -> Path:
        """Holds the id of the Dagster run that has the lock. Only a killed run leaves it behind."""
        return self.cache / "run-under-way"

    @property
    def lake(self) -> Path:
        return self.root / "lake"

    @property
    def warehouse(self) -> Path:
        return self.root / "tailrace.duckdb"

    @property
    def warehouse_copies(self) -> Path:
        """Drafts of the warehouse, and earlier ones that an analyst still has open."""
        return self.root / "warehouse-copies"

    @property
    def report(self) -> Path:
        return self.root / "report"

    @property
    def plans(self) -> Path:
        """What ``tailrace save`` keeps. No run can make it again."""
        return self.root / "plans"

    def input_files(self, kind: str) -> list[Path]:
        """List the files of one kind: fetched ones first, then the user's, which win overlaps."""
        return [*files_in(self.fetched / kind), *files_in(self.inputs / kind)]

    @property
    def _format_file(self) -> Path:
        return self.root / "format_version"

    def stored_format(self) -> int:
        """Return the format that the folder is in. A new one is in today's."""
        marker = self._format_file
        if not marker.is_file():
            return FORMAT_VERSION
        text = marker.read_text(encoding="utf-8-sig", errors="replace").strip()
        if not text.isdecimal():
            raise TailraceError(f"{marker} should hold a whole number, not {text[:20]!r}")
        return int(text)

    def check_format(self) -> None:
        """Refuse a home folder that a later release of Tailrace has written."""
        if (stored := self.stored_format()) > FORMAT_VERSION:
            raise TailraceError(
                f"{self.root} has format version {stored}, and this Tailrace reads up to version "
                f"{FORMAT_VERSION}. Upgrade Tailrace; nothing was changed."
            )

    def mark_current(self) -> None:
        """Say that the folder is in today's format, which earlier releases then refuse."""
        write_whole(self._format_file, f"{FORMAT_VERSION}\n".encode())

    def name_of(self, path: Path) -> str:
        """Name a file relative to this folder, or to the package if it is bundled."""
        if path.is_relative_to(self.root):
            return printable(path.relative_to(self.root).as_posix())
        return f"bundled/{path.relative_to(bundled('')).as_posix()}"

    def prepare(self) -> None:
        """Make the folder on first use. An earlier format stays until a run has published."""
        self.check_format()
        if os.sep == "/" and not _MISREAD_BY_DUCKDB.isdisjoint(str(self.root)):
            raise TailraceError(
                f"cannot use {self.root} as the home folder: DuckDB misreads a path that has a "
                "backslash or a question mark"
            )
        with self.writing():
            for folder in (self.lake, *(self.inputs / kind for kind in INPUT_KINDS)):
                folder.mkdir(parents=True, exist_ok=True)
            if not self._format_file.exists():
                self.mark_current()

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Turn a full disk or a missing permission into a message."""
        try:
            yield
        except OSError as error:
            raise TailraceError(
                f"cannot use {self.root} as the home folder: {error.strerror}"
            ) from error

    def write_new(self, path: Path, content: str | bytes) -> bool:
        """Write a file that the user will edit, unless it exists; return whether it was written."""
        with self.writing():
            try:
                # This claims the name, so that of two writers only one goes on.
                path.touch(exist_ok=False)
            except FileExistsError:
                return False
            try:
                write_whole(path, content.encode() if isinstance(content, str) else content)
            except BaseException:
                path.unlink()
                raise
        return True

    def remove_scratch_files(self) -> None:
        """Delete what a killed run was writing. Only the holder of the home's lock may."""
        for path in self.root.glob(_SCRATCH):
            path.unlink(missing_ok=True)
        for folder in (self.lake, self.fetched, self.cache):
            remove_scratch_files(folder)


def remove_scratch_files(folder: Path) -> None:
    """Delete the files below `folder` that `replacing` had not finished."""
    for path in folder.rglob(_SCRATCH):
        path.unlink(missing_ok=True)


def files_in(folder: Path) -> list[Path]:
    """List the files below `folder` in name order, less hidden files and editors' lock files."""
    return list(filter(Path.is_file, entries_in(folder)))


def entries_in(folder: Path) -> list[Path]:
    """Like `files_in`, with broken links and with links to folders, which are not followed."""
    found: list[Path] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not _is_litter(name)]
        found += map(Path(parent).joinpath, [name for name in names if not _is_litter(name)])
        found += filter(Path.is_symlink, map(Path(parent).joinpath, folders))
    return sorted(found)


def _is_litter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.endswith("~") or name.lower() in _LITTER


def checksum(path: Path) -> str:
    """Return the SHA-256 of a file, or an empty string if it cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def quick_checksum(path: Path) -> str:
    """Return a file's size and CRC-32, which show a change or damage several times sooner."""
    size = crc = 0
    try:
        with path.open("rb", buffering=0) as file:
            while block := file.read(2**18):
                size, crc = size + len(block), zlib.crc32(block, crc)
    except OSError:
        return ""
    return f"{size}-{crc:08x}"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path`, in one step, if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(_SCRATCH.replace("*", f"{path.name}.{os.getpid()}"))
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_whole(path: Path, content: bytes) -> None:
    """Write a file so that a reader, or a crash, sees the old content or the new."""
    with replacing(path) as scratch:
        scratch.write_bytes(content)
