"""Where a plant's values come from: the one reader of the ``[sources]`` table of a plant file."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

#: ``given`` by the user with no document named, ``published`` in the document that the source
#: names, ``estimated`` by the rule that it names, or left at Tailrace's ``default``.
Origin = Literal["given", "published", "estimated", "default"]

#: The word, in any letter case, with which the source of an estimate starts.
ESTIMATED = "Estimated"
#: The sources of what a user gives: a file in one of these folders, or a program.
PLANTS_FOLDER = "inputs/plants/"
REGISTER_FOLDER = "inputs/register/"
GIVEN_IN_PYTHON = "Given in Python"


class Source(NamedTuple):
    """Where a value comes from, in words and as data."""

    text: str
    origin: Origin


def source_of(sources: Mapping[str, str], fields: Iterable[str], *, is_set: bool) -> Source:
    """Return the source of one value.

    Parameters
    ----------
    sources
        A plant's ``sources``: text by field name.
    fields
        The names under which the value's source may be kept. The first that has one is read.
    is_set
        Whether the value was written. It decides the origin of a value that has no source.
    """
    text = next((sources[name] for name in fields if name in sources), None)
    if text is None:
        if is_set:
            return Source(GIVEN_IN_PYTHON, "given")
        return Source(f"{ESTIMATED}: Tailrace's default", "default")
    if text.lower().startswith(ESTIMATED.lower()):
        return Source(text, "estimated")
    is_given = text == GIVEN_IN_PYTHON or text.startswith((PLANTS_FOLDER, REGISTER_FOLDER))
    return Source(text, "given" if is_given else "published")
