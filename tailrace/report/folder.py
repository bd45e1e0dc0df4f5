"""The report's folder: writing what changed, removing what is gone, and leaving all else alone."""

import hashlib
import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from tailrace.errors import TailraceError
from tailrace.home import write_whole
from tailrace.report.paths import INDEX, WORKBOOK

_MANIFEST = ".tailrace-report.json"
_MARK = b'<meta name="generator" content="Tailrace">'
#: The only files that a manifest can have removed, whatever it says.
_REMOVABLE = re.compile(
    r"(scenarios/[\w-]+/)?(plants|projects|studies|scenarios)/[\w-]+\.html|static/\w[\w.]*"
)


@dataclass(frozen=True)
class Built:
    """What one build did. Files are named from `out`, with forward slashes."""

    out: Path
    written: tuple[str, ...]
    unchanged: tuple[str, ...]
    removed: tuple[str, ...]

    @property
    def index(self) -> Path:
        return self.out / INDEX

    @property
    def workbook(self) -> Path:
        return self.out / WORKBOOK


class File(NamedTuple):
    """A digest of all that a file depends on, and how to make it if that has changed."""

    fingerprint: str
    make: Callable[[], bytes]


class _Entry(NamedTuple):
    fingerprint: str = ""
    content_digest: str = ""


def update_folder(out: Path, files: Mapping[str, File]) -> Built:
    """Bring `out` up to date with `files`."""
    entries = _read_manifest(out, files)
    for name in files:
        if name not in entries and (out / name).exists():
            raise TailraceError(
                f"{out / name} was not written by Tailrace and would be overwritten: move it, or "
                "choose another folder with --out"
            )
    # New files are claimed first, so that a build cut short still knows them for its own.
    entries = dict.fromkeys(files, _Entry()) | entries
    _write_manifest(out, entries)

    written, removed = [], []
    try:
        for name, file in files.items():
            found = _digest_of(out / name)
            if entries[name] == (file.fingerprint, found):
                continue
            content = file.make()
            digest = hashlib.sha256(content).hexdigest()
            if digest != found:
                write_whole(out / name, content)
                written.append(name)
            entries[name] = _Entry(file.fingerprint, digest)
        for name in sorted(entries.keys() - files.keys()):
            if _REMOVABLE.fullmatch(name) and entries[name].content_digest == _digest_of(
                out / name
            ):
                (out / name).unlink()
                removed.append(name)
            del entries[name]
    finally:
        _write_manifest(out, entries)
    unchanged = [name for name in files if name not in written]
    return Built(out, tuple(written), tuple(unchanged), tuple(removed))


def _digest_of(path: Path) -> str | None:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None


def _read_manifest(out: Path, files: Mapping[str, File]) -> dict[str, _Entry]:
    manifest, index = out / _MANIFEST, out / INDEX
    try:
        return {name: _Entry(*entry) for name, entry in json.loads(manifest.read_bytes()).items()}
    except (FileNotFoundError, ValueError, TypeError, AttributeError):
        # A damaged manifest, or a report copied without its hidden files, is still a report.
        ours = manifest.exists() or (index.is_file() and _MARK in index.read_bytes())
        return dict.fromkeys(files, _Entry()) if ours else {}


def _write_manifest(out: Path, entries: Mapping[str, _Entry]) -> None:
    content = json.dumps(entries, sort_keys=True).encode()
    if _digest_of(out / _MANIFEST) != hashlib.sha256(content).hexdigest():
        write_whole(out / _MANIFEST, content)
