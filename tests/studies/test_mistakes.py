"""Every setting of each bundled study, got wrong in each ordinary way."""

import random
import re
import shutil
from dataclasses import replace
from functools import cache

import pytest

from tailrace.data import bundled
from tailrace.errors import InputError
from tailrace.stages.benefits_foregone import BENEFITS_FOREGONE
from tailrace.stages.cascade import CASCADE
from tailrace.stages.ingest import INGEST
from tailrace.stages.levelized_cost import LEVELIZED_COST
from tailrace.stages.sizing import SIZING
from tailrace.stages.validate import VALIDATE
from tailrace.studies import files
from tailrace.studies.benefits_foregone.spec import Study as ForegoneStudy
from tailrace.studies.cascade.spec import Study as CascadeStudy
from tailrace.studies.levelized_cost.loading import load_study
from tailrace.studies.sizing.spec import SizingStudy
from tests.studies.mistakes import as_toml, mistakes
from tests.support import run_stages

KINDS = {
    "benefits_foregone": (lambda file: file.parse(ForegoneStudy), [BENEFITS_FOREGONE]),
    "cascade": (lambda file: file.parse(CascadeStudy), [CASCADE]),
    "levelized_cost": (load_study, [LEVELIZED_COST]),
    "sizing": (lambda file: file.parse(SizingStudy), [INGEST, VALIDATE, SIZING]),
}
#: How many of each kind's mistakes that pass for a study file are then run.
SAMPLE = 6
#: Where a wrong value is also a possible one, so that nothing can refuse it.
POSSIBLE = {
    "negative": r"inflation|equipment\.usd_per_kw",
    "percent": r"ohms_per_mile|lb_per_mmbtu|field_shares|other_(replacement|insurance)_rate",
    "with_unit": "^$",
    "quoted": "^$",
    "in_a_list": "^$",
    # Tables whose keys are names that the user chooses, or that are checked when the study runs.
    "misspelt": r"lump_sums_usd\.|_shares\.|other_revenue|forecast\.|thermal\.\w+ |groups\.|"
    r"schedule\.\w+\.[A-Z]",
}


@cache
def sorted_out(kind):
    """Return the mistakes that pass for a study file, and the others with their messages."""
    (file,) = (file for file in files.find_studies(bundled("studies"))[0] if file.kind == kind)
    passed, refused = [], []
    for mistake in mistakes(file.fields):
        try:
            KINDS[kind][0](replace(file, fields=mistake.fields))
        except InputError as error:
            refused.append((mistake, str(error)))
        else:
            passed.append(mistake)
    return passed, refused


def names_a_field(mistake, message):
    """Whether it names the setting, the table that holds it, or what refers to that table."""
    said = message.partition(".toml: ")[2]
    return any(re.sub("e?s$", "", key) in said for key in mistake.keys[-2:])


@pytest.mark.parametrize("kind", KINDS)
def test_a_refusal_names_the_field_in_plain_words(kind):
    refused = sorted_out(kind)[1]
    assert len(refused) > 200
    assert [(str(m), said) for m, said in refused if not names_a_field(m, said)] == []
    jargon = re.compile(r"tuple|dictionary|instance of|after validation|\[key\]", re.IGNORECASE)
    assert [said for _, said in refused if jargon.search(said)] == []


@pytest.mark.parametrize("kind", KINDS)
def test_no_impossible_value_passes(kind):
    doubtful = [mistake for mistake in sorted_out(kind)[0] if mistake.how in POSSIBLE]
    assert [str(m) for m in doubtful if not re.search(POSSIBLE[m.how], str(m))] == []


def test_a_percentage_is_shown_as_a_fraction():
    said = {str(mistake): message for mistake, message in sorted_out("sizing")[1]}
    assert said["economics.discount_rate percent"].endswith("(write 8% as 0.08)")


def run_mistakes(home, kind, chosen):
    """Return the error, or None, of each mistake's study."""
    folder = home.inputs / "studies"
    shutil.copytree(bundled("studies/millers_ferry"), folder / "millers_ferry")
    for number, mistake in enumerate(chosen):
        (folder / f"m{number}.toml").write_text(as_toml({"kind": kind, **mistake.fields}))
    parts = run_stages(home, *KINDS[kind][1]).plans[kind].parts
    return [parts[f"m{number}"].error for number in range(len(chosen))]


@pytest.mark.parametrize("kind", KINDS)
def test_what_passes_publishes_valid_tables_or_is_refused_by_field(home, kind, monkeypatch):
    chosen = random.Random(5).sample(sorted_out(kind)[0], SAMPLE)
    monkeypatch.setattr(files, "bundled", lambda name: bundled(name) / "none")
    for mistake, error in zip(chosen, run_mistakes(home, kind, chosen), strict=True):
        assert not error or re.search(r"m\d+\.toml: [a-z_]+[\w.\[\]]*: ", error), str(mistake)
