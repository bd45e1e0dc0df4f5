"""A server that leaves out its intermediate certificate, as the Corps' Dataquery host does."""

import ssl
from datetime import date
from pathlib import Path

import pytest
import requests
import trustme

from tailrace.errors import InputError
from tailrace.fetch import fetch_all
from tailrace.fetch.certificates import certificate_bundle
from tailrace.plants.catalog import load_catalog
from tailrace.settings.fetch import BASE_URL_VARIABLE, FetchSettings
from tailrace.sources.agencies.corps import dataquery_series
from tests.loopback import Loopback, Reply
from tests.samples.agencies import dataquery_csv

SERIES = dataquery_series(6172)[0]
REPLY = dataquery_csv({"2024-03-01": 1200}, SERIES.station)
ROOT = trustme.CA()
INTERMEDIATE = ROOT.create_child_ca()


def host(name="127.0.0.1", *, whole_chain=False):
    issued = INTERMEDIATE.issue_cert(name)
    sent = issued.cert_chain_pems[: None if whole_chain else 1]
    pem = b"".join(part.bytes() for part in [issued.private_key_pem, *sent])
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    with trustme.Blob(pem).tempfile() as path:
        context.load_cert_chain(path)
    server = Loopback(context)
    server.serve("/ecsv", REPLY)
    return server


@pytest.fixture(scope="module")
def plant():
    return load_catalog()[0]["hoover"].model_copy(update={"series": (SERIES,)})


@pytest.fixture
def fetch(home, plant, tmp_path, monkeypatch):
    """Fetch from these hosts alone, with the test's root as the one usual authority."""
    for name in (BASE_URL_VARIABLE, "REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):
        monkeypatch.delenv(name, raising=False)
    ROOT.cert_pem.write_to_path(usual := str(tmp_path / "usual.pem"))
    for module in (requests.adapters, requests.utils):
        monkeypatch.setattr(module, "DEFAULT_CA_BUNDLE_PATH", usual)

    def fetch(first, fallback=None, **more):
        addresses = {"dataquery": first.url, "dataquery_fallback": (fallback or first).url}
        settings = FetchSettings(addresses=addresses, retries=0, first_year=2024, **more)
        return fetch_all(home, settings, [plant], ["flows"], today=date(2024, 3, 5))[0]

    return fetch


def test_an_incomplete_chain_is_refused_with_its_remedies(fetch):
    with host() as server:
        status = fetch(server)
    assert (status.state, server.requests) == ("stale", [])
    for part in ("chain is incomplete", "fetch.extra_certificates", "inputs/flows/hoover/"):
        assert part in status.message
    assert f"download the series {SERIES.station} from https://" in status.message


@pytest.mark.parametrize("form", [str.encode, ssl.PEM_cert_to_DER_cert], ids=["pem", "der"])
def test_the_intermediate_completes_the_chain(home, fetch, form):
    (home.root / "issuer.crt").write_bytes(form(INTERMEDIATE.cert_pem.bytes().decode()))
    with host() as server, host("example.org") as misnamed:
        assert fetch(server, extra_certificates=["issuer.crt"]).state == "updated"
        refused = fetch(misnamed, extra_certificates=["issuer.crt"])
    assert "failed the certificate check (IP address mismatch" in refused.message
    assert misnamed.requests == []


def test_either_host_stands_in_for_the_other(fetch):
    with host() as incomplete, host(whole_chain=True) as whole:
        assert fetch(incomplete, whole).state == "updated"
        assert fetch(whole, incomplete).state == "unchanged"
        whole.serve("/ecsv", Reply(status=503))
        message = fetch(whole, incomplete).message
    assert "HTTP 503. At the fallback address: " in message and "chain is incomplete" in message


def test_the_mirror_comes_first_and_an_address_of_ones_own_has_no_fallback(monkeypatch):
    monkeypatch.delenv(BASE_URL_VARIABLE, raising=False)
    hosts = [url.split("/")[2] for url in FetchSettings().addresses_in_turn("dataquery")]
    assert hosts == ["public.crohms.org", "www.nwd-wc.usace.army.mil"]
    for own in ({"addresses": {"dataquery": "http://127.0.0.1"}}, {"base_url": "http://127.0.0.1"}):
        assert len(FetchSettings(**own).addresses_in_turn("dataquery")) == 1


@pytest.mark.parametrize(("name", "problem"), [("absent", "cannot be read"), ("page", "is not a")])
def test_a_file_that_is_no_certificate_is_named(home, name, problem):
    Path(home.root, "page").write_text("<html>")
    with pytest.raises(InputError, match=f"{name}: {problem}.*fetch.extra_certificates"):
        certificate_bundle(home, [name])
