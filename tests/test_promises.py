"""What was released must keep working. Add to these; never change what is here."""

import inspect
import json
import shutil
import time
import tomllib

import pytest

import nominate_openreview
from nominate_openreview import load_plan, load_settings
from nominate_openreview.core.plan import Plan
from nominate_openreview.core.portfolio import Export
from nominate_openreview.core.receipt import Receipt
from nominate_openreview.files.documents import as_json, load
from nominate_openreview.files.storage import file_key
from tests.support import ADA, BO, ICML, ROOT, is_lookup, write

V1 = ROOT / "tests" / "formats" / "v1"
WITH_VERDICTS = V1.with_name("v1-verdicts")
"""Format 1 again, with the keys for problems, repairs, members' terms and the undo stack."""
WITH_STATUSES = V1.with_name("v1-statuses")
"""Format 1 again, with each paper's status, rule fingerprints and career histories."""
FUNCTIONS = {
    "solve": "papers risks variant limit penalty sanction method seed must_review time_limit",
    "connect": "prompt progress",
    "fetch_portfolio": "client venue settings refresh",
    "load_portfolio": "path venue",
    "load_settings": "config people choices",
    "make_plan": "portfolio settings client refresh",
    "save_plan": "plan path",
    "load_plan": "path",
    "check_portfolio": "portfolio settings client refresh",
    "apply_plan": "client plan consent dry_run fixes_only",
    "undo_plan": "client plan consent dry_run",
}
CLASSES = "Change InputError NominateError Plan PlatformError Proposal Recording Solution"


def test_the_public_surface():
    assert set(nominate_openreview.__all__) == {*FUNCTIONS, *CLASSES.split()}
    assert all(inspect.isclass(getattr(nominate_openreview, name)) for name in CLASSES.split())
    for name, released in FUNCTIONS.items():
        parameters = inspect.signature(getattr(nominate_openreview, name)).parameters
        assert list(parameters)[: len(released.split())] == released.split()
        if "consent" in parameters:
            assert parameters["consent"].default is inspect.Parameter.empty


def test_solve_keeps_its_keywords_for_edits():
    parameters = list(inspect.signature(nominate_openreview.solve).parameters)
    assert parameters[10:13] == ["current", "min_gain", "max_changes"]


def test_a_whole_plan_is_applied_unless_the_caller_asks_for_less():
    parameters = inspect.signature(nominate_openreview.apply_plan).parameters
    assert parameters["fixes_only"].default is False


def test_check_portfolio_has_the_attributes_of_the_json_of_check(cli):
    write("papers.csv", "id,authorids,nominee\np,a|b,a\nq,a|b,\n")
    printed = cli("check", "--papers", "papers.csv", "--format", "json").json
    result = nominate_openreview.check_portfolio(nominate_openreview.load_portfolio("papers.csv"))
    assert [key for key in printed if not hasattr(result, key)] == []
    assert [(each.paper, each.status, each.causes) for each in result.results] == [
        ("p", "unknown", ("rules-not-known",)),
        ("q", "fail", ()),
    ]
    assert [(each.kind, each.papers) for each in result.findings] == [("no-nominee", ("q",))]


def holds(whole, part):
    """Later releases may add keys, and may lose none."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


@pytest.mark.parametrize(
    ("name", "model"),
    [("plan", Plan), ("lab", Plan), ("member", Plan), ("export", Export), ("receipt", Receipt)],
)
@pytest.mark.parametrize(
    "folder", [V1, WITH_VERDICTS, WITH_STATUSES], ids=lambda folder: folder.name
)
def test_each_stored_document_opens_whole(name, model, folder):
    path = folder / f"{name}.json"
    assert holds(json.loads(as_json(load(model, path))), json.loads(path.read_text()))


def test_a_stored_config_opens_whole():
    settings = load_settings(V1 / "config.toml")
    assert settings.plan.limit == 3
    assert settings.prior.odds.postdoc == 0.5
    assert settings.venues["EX.cc/2027"].qualification.routes[0].first_author == 1
    assert settings.lab.groups == {"kites": ("~Bo_Marsh1",)}


def test_a_stored_config_with_edits_and_duties_opens_whole():
    settings = load_settings(WITH_VERDICTS / "config.toml")
    rules = settings.venues["ICML.cc/2026"]
    assert settings.plan.min_gain == 0.005
    assert settings.plan.max_changes == 15
    assert rules.resend == (("TLDR",))
    assert rules.first_author_quota == 5
    assert rules.duties[0].hours_after_deadline == 48


@pytest.mark.parametrize(
    "folder", [V1, WITH_VERDICTS, WITH_STATUSES], ids=lambda folder: folder.name
)
def test_stored_documents_still_work(cli, folder):
    shutil.copytree(folder, "old")
    assert cli("explain", "old/plan.json", 1).code == 0
    assert cli("report", "old/plan.json", "--out", "plan.html").code == 0
    result = cli("batch", "old/export.json", "--out-dir", "lab", "--format", "json")
    assert result.nominees == [paper.nominee for paper in load_plan("old/lab.json").papers]


@pytest.mark.parametrize("name", ["plan", "fixes", "lab", "member"])
def test_a_stored_plan_keeps_its_statuses(name):
    plan = load_plan(WITH_STATUSES / f"{name}.json")
    assert [(paper.status, paper.causes) for paper in plan.papers] == [
        ("fail", ()),
        ("unknown", ("qualification-unclear",)),
        ("pass", ()),
        ("unknown", ("nominee-not-matched",)),
    ]


def test_a_stored_config_and_people_file_with_grounds_and_answers_open_whole():
    settings = load_settings(WITH_STATUSES / "config.toml", WITH_STATUSES / "people.csv")
    rules = settings.venues["ICML.cc/2026"]
    stored = tomllib.loads((WITH_STATUSES / "config.toml").read_text())["venues"]["ICML.cc/2026"]
    assert holds(rules.model_dump(mode="json"), stored)
    (row,) = settings.people_rows
    assert row.id == BO
    assert row.name == "B. Marsh"
    assert row.agreed is True


def test_a_stored_cache_opens_whole(site, cli, home):
    folder = home / "cache" / file_key(site.url, ADA)
    for kind, entries in json.loads((WITH_STATUSES / "cache.json").read_text()).items():
        for key, entry in entries.items():
            here = key.replace("SERVER_V1", site.v1_url).replace("SERVER", site.url)
            write(folder / kind / f"{file_key(here)}.json", json.dumps(entry | {"at": time.time()}))
    # Bo has no papers on this server, so only the cache can show that Bo is qualified.
    site.venue(ICML).submit("Shy Clocks", [BO, ADA], [BO])
    result = cli("check", "--venue", ICML, "--format", "json")
    assert [each["status"] for each in result.json["results"]] == ["pass"]
    assert list(filter(is_lookup, site.requests)) == []
    assert site.count("/profiles/search") == 0


def test_released_csv_columns_keep_their_places(site, cli):
    site.three_papers()
    released = {
        "plan": "id,number,title,authorids,current,nominee,changed,reason,runner_up,stability",
        "check": "kind,paper,person,problem,fix,link",
        "compare": (
            "name,family,limit,changes,unserved,breaks_rules,named_expected_loss,named_any_loss,named_largest_loss,authored_expected_loss,authored_any_loss,authored_largest_loss"
        ),
    }
    for command, header in released.items():
        assert cli(command, "--venue", site.conference.id, "--format", "csv").out.startswith(header)


def keys(value, path=""):
    if isinstance(value, dict):
        return {path}.union(*(keys(each, f"{path}.{key}") for key, each in value.items()))
    return (
        {path}.union(*(keys(each, path) for each in value)) if isinstance(value, list) else {path}
    )


@pytest.mark.parametrize(("old", "new"), [("lab", "lab.json"), ("member", "members/*.json")])
def test_new_documents_have_every_released_key(cli, tmp_path, old, new):
    cli("batch", V1 / "export.json", "--out-dir", "lab")
    written = json.loads(next((tmp_path / "lab").glob(new)).read_text())
    assert keys(json.loads((V1 / f"{old}.json").read_text())) <= keys(written)
