import stat
import time

import pytest

from nominate_openreview import connect, fetch_portfolio, load_settings, make_plan
from nominate_openreview.core.portfolio import Terms
from nominate_openreview.planning.workflow import export_portfolio
from nominate_openreview.platform.transport import RESERVE
from nominate_openreview.sandbox import cast
from tests.support import ADA, BO, CY, ICLR_2026, ICLR_2027, is_lookup

PLAN = ("plan", "--venue", ICLR_2026, "--format", "json")


def looked_up(site):
    return {(r.api, r.query["content.authorids"]) for r in site.requests if is_lookup(r)}


def test_99_papers_take_no_needless_request_cold_and_6_warm(site, cli):
    cast.prolific_author(site.world, ICLR_2026)
    cold = cli(*PLAN)
    assert len(cold.json["papers"]) == 99
    assert len(cold.json["people"]) > 200
    assert len(site.requests) == 6 + len(looked_up(site)) <= 208
    site.requests.clear()
    assert cli(*PLAN).nominees == cold.nominees
    assert len(site.requests) <= 6


@pytest.mark.parametrize(("venue", "papers"), [(ICLR_2026, 99), (ICLR_2027, 30)])
def test_the_lazy_plan_equals_the_eager_one(site, venue, papers):
    cast.prolific_author(site.world, venue, papers)
    client = connect()
    lazy = make_plan(fetch_portfolio(client, venue), client=client)
    few = len(looked_up(site))
    everyone, _ = export_portfolio(client, venue, load_settings(), Terms(), refresh=False)
    eager = make_plan(everyone.portfolio)
    assert lazy.objective == pytest.approx(eager.objective, rel=1e-12)
    assert few < len(looked_up(site))
    unqualified = sum(person.eligibility == "unqualified" for person in eager.people)
    assert unqualified / len(eager.people) == pytest.approx(1 / 3, abs=0.02)


@pytest.fixture
def kites(site):
    site.venue(ICLR_2026).submit("Kites", [BO, CY, ADA])
    site.qualify(CY, ADA)


def test_v1_is_asked_only_when_v2_does_not_settle_it(site, cli, kites):
    site.qualify(BO, v1=True)
    assert cli(*PLAN).nominees == [BO]
    assert cli(*PLAN, "--exclude", BO).nominees == [CY]
    assert looked_up(site) == {("v2", BO), ("v1", BO), ("v2", CY)}


@pytest.mark.parametrize("api", ["v1", "v2"])
@pytest.mark.parametrize("fault", ["500", "html", "challenge", "long-429"])
def test_a_failed_look_up_is_unknown_and_is_not_kept(site, cli, kites, api, fault):
    site.qualify(BO, v1=True)
    site.inject(fault, lambda r: r.api == api and r.query.get("content.authorids") == BO, times=9)
    result = cli(*PLAN)
    assert result.code == 0
    assert result.person(BO)["eligibility"] == "unknown"
    assert f"the look-up on API {api} failed" in " ".join(result.err.split())
    site.faults.clear()
    assert cli(*PLAN).nominees == [BO]


def test_look_ups_leave_a_reserve_and_the_next_run_goes_on(site, cli):
    cast.prolific_author(site.world, ICLR_2026, 30)
    site.spent["v2", ADA] = site.notes_quota - RESERVE - 20
    first = cli(*PLAN)
    assert "leave a reserve" in first.said
    assert site.notes_quota - site.spent["v2", ADA] >= RESERVE
    done = looked_up(site)
    site.spent.clear()
    site.requests.clear()
    assert "leave a reserve" not in cli(*PLAN).said
    assert done
    assert done.isdisjoint(looked_up(site))


def test_unqualified_expires_soon_and_qualified_does_not(site, cli, kites, monkeypatch):
    assert cli(*PLAN).nominees == [CY]
    site.qualify(BO)
    assert cli(*PLAN).nominees == [CY]
    later = time.time() + 20 * 60
    monkeypatch.setattr(time, "time", lambda: later)
    site.requests.clear()
    assert cli(*PLAN).nominees == [BO]
    assert cli(*PLAN, "--exclude", BO).nominees == [CY]
    assert looked_up(site) == {("v2", BO)}


def test_a_plan_looks_up_every_present_nominee(site, cli):
    site.venue(ICLR_2026).submit("Kites", [CY, ADA], [ADA])
    site.qualify(CY)
    paper = cli(*PLAN).json["papers"][0]
    assert paper["why"] == "was ineligible"
    assert paper["problems"][0]["kind"] == "unqualified"


def test_repairs_need_fewer_requests_than_a_plan(site, cli):
    cast.prolific_author(site.world, ICLR_2026)
    cli("check", "--venue", ICLR_2026, "--fix", "--dry-run")
    fewer = len(site.requests)
    site.requests.clear()
    cli(*PLAN, "--refresh")
    assert fewer < min(200, len(site.requests))


def test_refresh_ignores_the_cache(site, cli, kites):
    cli(*PLAN)
    site.qualify(BO)
    assert cli(*PLAN, "--refresh").nominees == [BO]


@pytest.mark.parametrize("damage", [b"", b"\xff\x00", b"[]", b'{"at": "x"}', b'{"at": 1e99}'])
def test_the_cache_is_private_holds_no_submission_and_may_be_damaged(cli, kites, home, damage):
    cli(*PLAN)
    files = list((home / "cache").rglob("*.json"))
    assert {stat.S_IMODE(file.stat().st_mode) for file in files} == {0o600}
    for file in files:
        assert "Kites" not in file.read_text()
        file.write_bytes(damage)
    assert cli(*PLAN).nominees == [CY]
