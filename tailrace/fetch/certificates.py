"""The certificates that servers are checked against: the usual ones, and the user's additions."""

import os
import re
import ssl
from collections.abc import Sequence
from pathlib import Path

from tailrace.errors import InputError
from tailrace.home import Home, write_whole

_PEM = re.compile(r"-----BEGIN CERTIFICATE-----.+?-----END CERTIFICATE-----", re.S)


def certificate_bundle(home: Home, extra_certificates: Sequence[str]) -> Path | None:
    """Write the usual authorities and the extra certificates to one file; None if there are none.

    A browser looks up an intermediate certificate that a server leaves out. Python does not, but
    completes the chain from this file.
    """
    if not extra_certificates:
        return None
    from requests.utils import DEFAULT_CA_BUNDLE_PATH

    own = os.environ.get("REQUESTS_CA_BUNDLE") or os.environ.get("CURL_CA_BUNDLE") or ""
    usual = Path(own if Path(own).is_file() else DEFAULT_CA_BUNDLE_PATH).read_bytes()
    extra = [_as_pem(home.root / Path(name).expanduser()) for name in extra_certificates]
    bundle = home.fetched / "raw" / "certificates.pem"
    write_whole(bundle, b"\n".join([usual, *extra]))
    return bundle


def _as_pem(path: Path) -> bytes:
    """Read a file of certificates, as text (PEM) or in the binary form that authorities publish."""
    try:
        raw = path.read_bytes()
        pem = "\n".join(_PEM.findall(raw.decode("latin-1"))) or ssl.DER_cert_to_PEM_cert(raw)
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(cadata=pem)
    except (ssl.SSLError, TypeError, ValueError):
        problem = "is not a certificate in PEM or DER form"
    except OSError as error:
        problem = f"cannot be read ({error.strerror})"
    else:
        return f"{pem}\n".encode()
    raise InputError(f"{problem}; correct fetch.extra_certificates", file=path)
