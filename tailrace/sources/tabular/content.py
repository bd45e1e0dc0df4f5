"""From a file to its bytes, text or JSON, whatever its name, packing and encoding."""

import codecs
import gzip
import io
import json
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, Literal

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions, setting_hint
from tailrace.sources.tabular import limits
from tailrace.sources.tabular.dated_members import joined_periods
from tailrace.stray_bytes import foreign_word, mostly_unicode, readings_of

ContentKind = Literal["text", "json", "workbook", "dss"]

ZIP_MARK = b"PK\x03\x04"
_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_FOREIGN_MARKS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"PAR1": "a Parquet file",
    b"SQLite format": "a database",
    b"{\\rtf": "a word processor's document",
}
# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}
#: Of the workbooks in EIA-923's yearly zip, the one that has generation.
_MAIN_MEMBER = re.compile(r"(schedules.2_3_4_5|f906920[_y]\d{4}\.|eia923december).*xlsx?$", re.I)
_HEAD_BYTES = 4096
_WEB_PAGE = re.compile(r"\s*(?=<).*?<(!doctype html|html|head|body|table)\b", re.I | re.S)
_JSON_START = re.compile(r'\s*(```\w*\s*)?(\{\s*["}]|\[\s*[\[{"\]])')
#: A comment, or a title: a line with one filled field, that does not start as a row of data does.
_REMARK_LINE = re.compile(rb"^(#[^\r\n]*|(?!\d)[^,;\t\r\n]*+[,;\t]*+(?=[\r\n]))", re.M)
_CONTROL_BYTES = bytes([*range(9), *range(14, 26), *range(27, 32)])


def read_bytes(path: Path) -> bytes:
    """Return a file's content; for a zip or gzip of one file, that file's."""
    try:
        if path.exists() and not path.is_file():
            raise InputError("is not a file", file=path)
        limits.check_limit(path.stat().st_size, limits.MAX_FILE_BYTES, "bytes", path)
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})", file=path) from error
    if raw.startswith(b"\x1f\x8b"):
        with unpacking(path), gzip.open(io.BytesIO(raw)) as packed:
            raw = packed.read(limits.MAX_UNPACKED_BYTES + 1)
        limits.check_limit(len(raw), limits.MAX_UNPACKED_BYTES, "bytes unpacked", path)
    elif raw.startswith(ZIP_MARK):
        raw = _unzipped(raw, path)
    if not raw:
        raise InputError("is empty", file=path)
    return raw


@contextmanager
def unpacking(path: Path) -> Iterator[None]:
    """Turn the many errors of a damaged or locked archive into one message."""
    try:
        yield
    except (
        zipfile.BadZipFile,
        zlib.error,
        lzma.LZMAError,
        EOFError,
        OSError,
        OverflowError,
        RuntimeError,
        ValueError,
    ) as error:
        raise InputError(
            "cannot be unpacked: it is damaged, cut short or locked with a password", file=path
        ) from error


def open_zip(raw: bytes, path: Path) -> zipfile.ZipFile:
    """Open an archive that is within the limit. Call this inside `unpacking`."""
    archive = zipfile.ZipFile(io.BytesIO(raw))
    check_unpacked(archive.infolist(), path)
    return archive


def check_unpacked(members: list[zipfile.ZipInfo], path: Path) -> None:
    """Refuse an archive if the members that are to be read are over the limit together."""
    size = sum(member.file_size for member in members)
    limits.check_limit(size, limits.MAX_UNPACKED_BYTES, "bytes unpacked", path)


def read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Unpack no more than the size that the archive declares, and check its checksum."""
    with archive.open(member) as packed:
        return packed.read(member.file_size + 1)


def _unzipped(raw: bytes, path: Path) -> bytes:
    with unpacking(path), zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if {"[Content_Types].xml", "xl/workbook.xml", "mimetype"} & set(archive.namelist()):
            return raw
        members = [
            member
            for member in archive.infolist()
            if not member.is_dir() and not re.search(r"(^|/)(__MACOSX/|\.\w|\._)", member.filename)
        ]
        members = [m for m in members if _MAIN_MEMBER.search(m.filename)] or members
        check_unpacked(members, path)
        if len(members) == 1:
            return read_member(archive, members[0])
        if joined := joined_periods(
            {m.filename: partial(read_member, archive, m) for m in members}
        ):
            return joined
        raise InputError(f"is a zip of {len(members)} files, not of one; unpack it", file=path)


def content_kind(path: Path) -> ContentKind:
    """Say what a file holds, from its content."""
    return kind_of(read_bytes(path), path)


def is_dss(raw: bytes) -> bool:
    return raw.startswith(b"ZDSS")


def kind_of(raw: bytes, file: Path | str) -> ContentKind:
    """Say what bytes hold; refuse a web page and formats that hold no table."""
    if raw.startswith((ZIP_MARK, _OLD_EXCEL_MARK)):
        return "workbook"
    if is_dss(raw):
        return "dss"
    for mark, name in _FOREIGN_MARKS.items():
        if raw.startswith(mark):
            raise InputError(f"is {name}; save the data as CSV or Excel", file=file)
    head = raw[:_HEAD_BYTES].decode(_wide_encoding(raw) or "utf-8-sig", errors="replace")
    if _WEB_PAGE.match(head):
        raise InputError(
            "is a web page, not data; the download may have failed or asked for a log-in", file=file
        )
    if not _JSON_START.match(head):
        return "text"
    limits.check_limit(len(raw), limits.MAX_JSON_BYTES, "bytes of JSON", file)
    return "json"


def _wide_encoding(raw: bytes) -> str | None:
    for marks, encoding in _BYTE_ORDER_MARKS.items():
        if raw.startswith(marks):
            return encoding
    even, odd = raw[:200:2], raw[1:200:2]
    if odd.count(0) > 0.8 * len(odd) and not even.count(0):
        return "utf-16-le"
    if even.count(0) > 0.8 * len(even) and not odd.count(0):
        return "utf-16-be"
    return None


def decode(raw: bytes, file: Path | str, options: ReadingOptions | None = None) -> str:
    """Decode Unicode, else the code page of `options`, else Windows-1252; end lines in ``\\n``."""
    if wide := _wide_encoding(raw):
        try:
            raw = raw.decode(wide).encode()
        except UnicodeError as error:
            raise InputError(f"is damaged or cut short: not valid {wide}", file=file) from error
    if len(raw.translate(None, _CONTROL_BYTES)) < len(raw):
        raise InputError("is not text, a workbook or HEC-DSS, or it is damaged", file=file)
    try:
        text = raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = _not_all_unicode(raw, file, options.encoding if options else None)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Files that were joined keep a byte-order mark at each seam; DOS ended a file with Ctrl-Z.
    return text.replace("\ufeff", "").rstrip("\x1a")


def _not_all_unicode(raw: bytes, file: Path | str, encoding: str | None) -> str:
    """Decode a code page; or, in text that is UTF-8 but for stray bytes, those bytes alone."""
    if (text := mostly_unicode(raw, encoding)) is not None:
        return text
    if encoding is None and foreign_word(raw):
        if word := foreign_word(_REMARK_LINE.sub(b"", raw)):
            hint = setting_hint(Path(file), "encoding")
            problem = f"is neither Unicode nor cp1252; save it as UTF-8, or {hint}"
            raise InputError(f"{problem} ({readings_of(word)})", file=file)
        # Only titles and comments are in another alphabet, and no value depends on them.
        return _REMARK_LINE.sub(_without_foreign_words, raw).decode("cp1252", "replace")
    code_page = encoding or "cp1252"
    try:
        return raw.decode(code_page)
    except UnicodeError as error:
        hint = setting_hint(Path(file), "encoding")
        raise InputError(f"is neither Unicode nor {code_page}; {hint}", file=file) from error


def _without_foreign_words(line: re.Match[bytes]) -> bytes:
    return re.sub(rb"[\x80-\xff]", b"?", line[0]) if foreign_word(line[0]) else line[0]


def read_text(path: Path, options: ReadingOptions | None = None) -> str:
    """Return the text of a file."""
    raw = read_bytes(path)
    if (kind := kind_of(raw, path)) in ("workbook", "dss"):
        raise InputError(f"is a {kind} file, where text was expected", file=path)
    return decode(raw, path, options)


def parse_json(text: str, file: Path | str) -> Any:
    """Parse JSON text, which may have been copied with its Markdown fence."""
    limits.check_limit(len(text), limits.MAX_JSON_BYTES, "bytes of JSON", file)
    try:
        return json.loads(re.sub(r"\A\s*```\w*", "", text).rstrip().removesuffix("```"))
    except json.JSONDecodeError as error:
        problem = f"is not valid JSON, or is cut short ({error.msg})"
        raise InputError(problem, file=file, line=error.lineno) from error
    except (ValueError, RecursionError) as error:
        raise InputError("is JSON too deep or with a number too long to read", file=file) from error


def read_json(path: Path, options: ReadingOptions | None = None) -> Any:
    """Return the parsed content of a JSON file."""
    return parse_json(read_text(path, options), path)
