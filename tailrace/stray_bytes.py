"""Text that is UTF-8 but for a few bytes, as pasting from another program leaves it."""

import codecs
import re

_NOT_LATIN = re.compile("[\u0180-\u1fff\u2100-\U0010ffff]")


def mostly_unicode(raw: bytes, code_page: str | None = None) -> str | None:
    """Decode UTF-8, and each stray byte by the code page; None if the whole is in a code page."""
    text, sound = raw.decode("utf-8", "surrogateescape"), raw.decode("utf-8", "ignore")
    strays, wide = len(text) - len(sound), len(sound) - len(sound.encode("ascii", "ignore"))
    # Text in another alphabet's code page is valid UTF-8 here and there by chance.
    likely = wide > strays
    if wide and not code_page:
        likely = wide >= strays or not _NOT_LATIN.search(sound)
    if not (likely or raw.startswith(codecs.BOM_UTF8)):
        return None
    page = code_page or "cp1252"
    each = {0xDC00 + byte: bytes([byte]).decode(page, "replace") for byte in range(0x80, 0x100)}
    return text.translate(each).removeprefix("\ufeff")
