"""The workbooks and archives on EIA's site, which move to ``archive/`` as newer ones appear."""

from tailrace.sources.http import Client, NotFoundError


def eia_file(client: Client, form: str, name: str) -> bytes | None:
    """Return a file of a form such as ``eia923``; None if it is at neither address."""
    for folder in ("xls", "archive/xls"):
        try:
            body = client.get(f"electricity/data/{form}/{folder}/{name}")
        except NotFoundError:
            continue
        # A request for a file that does not exist is answered with a web page.
        if body.startswith(b"PK"):
            return body
    return None
