"""The manual's examples run, and its generated page and links are current."""

import re

import pytest

from schemas.dictionary import data_dictionary
from tailrace.settings import load_settings
from tests.support import ROOT, sql, synthetic_flows

DOCS = ROOT / "docs"


def blocks(page, language):
    text = next(DOCS.rglob(page)).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, flags=re.DOTALL)


def test_the_data_dictionary_is_current():
    assert (DOCS / "data-dictionary.md").read_text(encoding="utf-8") == data_dictionary()


@pytest.mark.parametrize("query", blocks("queries.md", "sql"), ids=lambda query: query[:30])
def test_each_example_query_returns_rows(synthetic_home, query):
    assert len(sql(synthetic_home, query)) > 0


def test_the_python_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    synthetic_flows(5000, 3790, 0).to_csv("canyon_ferry.csv", index=False)
    names = {}
    exec(blocks("python.md", "python")[0], names)
    assert list(names["appraisal"].uprates["increase_pct"]) == [15, 30]
    assert names["fourth_unit"].id in set(names["appraisal"].options["option"])
    assert [path.name for path in tmp_path.iterdir()] == ["canyon_ferry.csv"]


def test_the_settings_examples_load_and_show_the_true_defaults(home):
    defaults = load_settings(home.settings_file)
    home.settings_file.write_text(
        "".join(blocks("economics.md", "toml") + blocks("decisions.md", "toml"))
    )
    shown = load_settings(home.settings_file)
    assert shown.scenarios["private_owner"].basis == "current"
    assert (shown.uncertainty, shown.dependable) == (defaults.uncertainty, defaults.dependable)
    assert shown.refurbishment.model_copy(update={"plants": {}}) == defaults.refurbishment


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))], ids=lambda p: p.name
)
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")
    ):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), flags=re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
