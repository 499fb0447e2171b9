"""Files that an earlier release wrote open whole, still work, and claim no more than they hold."""

import json
import re
import shutil
import time

import pytest

from nominate_openreview import load_plan, save_plan
from nominate_openreview.core.portfolio import Export
from nominate_openreview.files.documents import as_json, load
from nominate_openreview.files.storage import file_key
from tests.releases import situations
from tests.support import ADA, BO, CY, ROOT, edit_json, write
from tests.verdict.helpers import JSON, statuses, text_of

FORMATS = ROOT / "tests" / "formats"
SAMPLES = FORMATS / "v1-unchecked"


def sample(situation):
    return SAMPLES / f"{situation.__name__.replace('_', '-')}.json"


def leaves(value, path=()):
    """Every plain value in a document, by its place."""
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return {
            place: leaf for key, item in items for place, leaf in leaves(item, (*path, key)).items()
        }
    return {path: value}


def lost(stored, written):
    kept = leaves(json.loads(written))
    before = leaves(json.loads(stored.read_text()))
    return {place: value for place, value in before.items() if kept.get(place, ...) != value}


@pytest.mark.parametrize("situation", situations.PLANS)
def test_a_stored_plan_opens_whole(tmp_path, situation):
    save_plan(load_plan(sample(situation)), "again.json")
    assert lost(sample(situation), (tmp_path / "again.json").read_text()) == {}


def test_a_stored_export_opens_whole():
    path = sample(situations.export)
    assert lost(path, as_json(load(Export, path))) == {}


@pytest.mark.parametrize("situation", situations.PLANS)
def test_a_stored_plan_can_be_explained_and_shared(cli, situation):
    assert cli("explain", sample(situation), "Sparse Kites").code == 0
    assert cli("messages", sample(situation)).code == 0
    assert cli("report", sample(situation), "--out", "page.html", "--share").code == 0
    assert "Sparse Kites" in text_of("page.html")


def pages(cli, path):
    for share in ([], ["--share"]):
        assert cli("report", path, "--out", "page.html", *share).code == 0
        yield text_of("page.html").lower()


@pytest.mark.parametrize("situation", [*situations.UNCHECKED, situations.email])
def test_a_stored_plan_never_passes_on_facts_that_it_does_not_hold(cli, situation):
    (paper,) = load_plan(sample(situation)).papers
    assert paper.status != "pass"
    for page in pages(cli, sample(situation)):
        assert not re.search(r"no (known )?rule is broken|(paper|\b1) passes", page)
        assert re.search(r"unknown|not known|(could|not) (be )?checked", page)


@pytest.mark.parametrize("name", ["plan", "lab", "member"])
def test_a_plan_of_the_first_release_does_not_pass_a_nominee_who_was_not_looked_up(cli, name):
    def forget_the_look_ups(plan):
        for person in plan["people"]:
            person.update(eligibility="unchecked", evidence="")

    shutil.copyfile(FORMATS / "v1" / f"{name}.json", "old.json")
    edit_json("old.json", forget_the_look_ups)
    assert "pass" not in [paper.status for paper in load_plan("old.json").papers]
    for page in pages(cli, "old.json"):
        assert not re.search(r"no (known )?rule is broken|\b(\d|papers?) pass", page)


def test_a_stored_plan_of_decided_papers_raises_no_alarm(cli):
    for page in pages(cli, sample(situations.decided)):
        assert "decisions are out" in page
        assert "desk rejection" not in page


@pytest.mark.parametrize(("flags", "after"), [([], [BO, CY]), (["--fixes-only"], [BO, ADA])])
def test_a_stored_plan_can_be_applied(site, cli, flags, after):
    situations.fixes(site)
    shutil.copyfile(sample(situations.fixes), "old.json")
    edit_json("old.json", lambda plan: plan.update(server=site.url))
    assert cli("apply", "old.json", "--yes", *flags).code == 0
    assert site.named == after


def test_a_stored_export_can_be_planned(cli):
    """Its people were judged by another rule than the preset's, so no paper passes on that."""
    result = cli("batch", sample(situations.export), "--out-dir", "lab", *JSON)
    assert None not in result.nominees
    assert statuses(result)[0] in ("fail", "unknown")
    assert statuses(result)[1] == "unknown"
    assert result.code == 0


def test_a_stored_cache_is_read_and_gives_the_right_verdict(site, cli, home):
    """Its profiles and publications lack details that matter, so they may be fetched again."""
    situations.fixes(site)
    folder = home / "cache" / file_key(site.url, ADA)
    for kind, entries in json.loads((SAMPLES / "cache.json").read_text()).items():
        for key, entry in entries.items():
            here = key.replace("SERVER_V1", site.v1_url).replace("SERVER", site.url)
            write(folder / kind / f"{file_key(here)}.json", json.dumps(entry | {"at": time.time()}))
    result = cli("check", "--venue", situations.ICML_2027, *JSON)
    assert statuses(result) == ["fail", "pass"]
    assert [request for request in site.requests if "member" in request.query] == []
