"""Bytes that are not UTF-8: a few strays pasted into a text, or words of another alphabet."""

import codecs
import re

_NOT_LATIN = re.compile("[\u0180-\u1fff\u2100-\U0010ffff]")
_WORD = re.compile(rb"(?<![\x40-\x7e])[\x40-\x7e]*+[\x80-\xff][\x40-\x7e\x80-\xff]*")
_QUOTED = re.compile(rb"^[\x84\x91\x93\xab](.*)[\x92\x93\x94\xbb]$")
#: Shift JIS and Big5 may end a character with an ASCII byte, after one that starts no Western word.
_HALF_ASCII = re.compile(rb"(?:[\x81-\x90\xa4-\xbf][\x40-\x7e]){2}")
_CODE_PAGES = ("cp1251", "koi8-r", "cp866", "gbk", "big5", "cp932", "cp949")


def foreign_word(raw: bytes) -> bytes | None:
    """Return the first word that is neither UTF-8 nor Western, which Windows-1252 would garble.

    Western words have an accent here and there. In the code pages of Cyrillic, Greek, Chinese,
    Japanese and Korean, most of a word's bytes are beyond ASCII.
    """
    for word in dict.fromkeys(_WORD.findall(raw)):
        sound = word.decode("utf-8", "ignore")
        strays = len(word) - len(sound.encode())
        if not strays or sum(not letter.isascii() for letter in sound) > 2 * strays:
            continue
        high = [byte for byte in _QUOTED.sub(rb"\1", word) if byte > 0x7F and byte != 0xA0]
        if (len(high) > max(2, len(word) / 2) and len(set(high)) > 1) or _HALF_ASCII.search(word):
            return bytes(word)
    return None


def readings_of(word: bytes) -> str:
    """List what a word says in each likely code page, so that its writer can pick the right one."""
    readings = ((page, word.decode(page, "replace")[:20]) for page in _CODE_PAGES)
    return ", ".join(f'"{page}" gives {text}' for page, text in readings if "\ufffd" not in text)


def mostly_unicode(raw: bytes, code_page: str | None = None) -> str | None:
    """Decode UTF-8, and each stray byte by the code page; None if the whole is in a code page."""
    text, sound = raw.decode("utf-8", "surrogateescape"), raw.decode("utf-8", "ignore")
    strays, wide = len(text) - len(sound), len(sound) - len(sound.encode("ascii", "ignore"))
    # Text in another alphabet's code page is valid UTF-8 here and there by chance.
    likely = wide > strays
    if wide and not code_page:
        likely = wide >= strays or not _NOT_LATIN.search(sound)
    if not ((likely and not foreign_word(raw)) or raw.startswith(codecs.BOM_UTF8)):
        return None
    page = code_page or "cp1252"
    each = {0xDC00 + byte: bytes([byte]).decode(page, "replace") for byte in range(0x80, 0x100)}
    return text.translate(each).removeprefix("\ufeff")
