"""A digest of the code behind a stage, so that a changed model invalidates just its users."""

import hashlib
import importlib.metadata
import importlib.util
import re
import sys
from functools import cache
from pathlib import Path

from tailrace.data import bundled
from tailrace.home import files_in

_OWN = r"tailrace(?:\.\w+)*"
# Matching the text is ten times quicker than parsing it, and every run pays for this.
_FROM_IMPORT = re.compile(rf"from ({_OWN}) import (\([^)]*\)|.*)")
_IMPORT = re.compile(rf"import ({_OWN})")
_BUNDLED = re.compile(r"""bundled(?:_csv)?\(\s*["']([^"']+)["']""")
#: Those that read a file, or compute or check a row.
_LIBRARIES = (
    "highspy",
    "numpy",
    "openpyxl",
    "pandas",
    "pandera",
    "pyarrow",
    "python-calamine",
    "scipy",
    "tzdata",
)


@cache
def code_version(module: str) -> str:
    """Digest `module`, the project's modules that it imports at any depth, and their data files.

    The versions of Python and of the numerical libraries count too. The wiring is left out: it
    decides whether a result is computed, not what the result is.
    """
    seen, pending = {module}, [module]
    while pending:
        found = _scan(pending.pop())[1] - seen
        seen |= found
        pending.extend(found)
    digests = [_scan(name)[0] for name in (*sorted(seen), "tailrace.tables.arrow")]
    return hashlib.sha256("".join([*digests, _environment()]).encode()).hexdigest()


@cache
def _environment() -> str:
    return repr([sys.version_info[:2], *map(importlib.metadata.version, _LIBRARIES)])


@cache
def _scan(module: str) -> tuple[str, frozenset[str]]:
    """Return the digest of one module with its data files, and the modules it imports."""
    path = _source(module)
    if path is None or module.startswith("tailrace.wiring."):
        return "", frozenset()
    source = path.read_text(encoding="utf-8")
    digest = hashlib.sha256(source.encode())
    for data in map(bundled, _BUNDLED.findall(source)):
        for file in [data] if data.is_file() else files_in(data):
            digest.update(file.read_bytes())
    imported = set(_IMPORT.findall(source))
    for package, names in _FROM_IMPORT.findall(source):
        for name in re.findall(r"\w+", re.sub(r"#.*|\bas \w+", "", names)):
            imported.add(f"{package}.{name}" if _source(f"{package}.{name}") else package)
    return digest.hexdigest(), frozenset(imported)


@cache
def _source(module: str) -> Path | None:
    """Find a module by listing its package: on some file systems Plant would match plant.py."""
    package, _, name = module.rpartition(".")
    if not package:
        spec = importlib.util.find_spec(name)
        return Path(spec.origin) if spec and spec.origin else None
    return _modules_in(package).get(name)


@cache
def _modules_in(package: str) -> dict[str, Path]:
    if (source := _source(package)) is None or source.name != "__init__.py":
        return {}
    found = {path.stem: path for path in source.parent.glob("*.py")}
    return found | {path.parent.name: path for path in source.parent.glob("*/__init__.py")}
