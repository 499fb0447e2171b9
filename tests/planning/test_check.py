import re

import pytest

from nominate_openreview.sandbox.forms import EXEMPTIONS, Shape
from tests.support import ADA, BO, CY, DEE, ICLR_2027, ICML, write


@pytest.fixture
def check(site, cli):
    site.qualify(ADA, BO, CY)
    return lambda *flags: cli("check", "--venue", site.conference.id, *flags)


def test_good_nominations_pass_with_the_time_left(site, check):
    site.venue(ICML).submit("Kites", [DEE, CY, ADA], [CY])
    result = check()
    assert result.code == 0
    assert result.out.startswith("ICML 2026: 1 of 1 paper passes\n")
    assert re.search(r"Nominations close .* AoE \(.*\), in \d+ h \d+ min", result.out)


@pytest.mark.parametrize(
    ("nominees", "answers", "kind"),
    [
        ([], {}, "no-nominee"),
        ([DEE], {}, "unqualified"),
        ([ADA], {}, "organiser"),
        ([CY], {}, "not-an-author"),
        ([BO, "~B._Marsh1"], {}, None),
        ([DEE], {"reciprocal_reviewing_exemption": EXEMPTIONS[0]}, "needless-exemption"),
    ],
)
def test_each_finding_has_its_fix(site, check, nominees, answers, kind):
    venue = site.venue(ICLR_2027)
    venue.appoint("Area_Chairs", [ADA])
    venue.submit("Kites", [DEE, BO, ADA], nominees, **answers)
    result = check("--format", "json")
    findings = result.json["findings"]
    assert ([f["kind"] for f in findings], result.code) == (([kind], 3) if kind else ([], 0))
    assert all(("Remove the exemption" if answers else BO) in f["fix"] for f in findings)


def test_more_nominees_than_needed(site, check):
    site.venue(ICML).submit("Kites", [BO, CY, ADA], [BO, CY])
    assert check("--format", "csv").out.splitlines()[1].startswith("extra-nominees,")


def test_the_cap_counts_nominations_elsewhere(site, check):
    venue = site.venue(ICML)
    for _ in range(2):
        venue.submit("Kites", [BO, ADA], [BO])
    assert check().code == 0
    result = check("--people", write("people.csv", f"id,nominated_elsewhere\n{BO},1"))
    assert result.code == 3
    assert "on 2 papers, which is 1 more than the venue's cap of 1" in result.said


def test_both_quotas(site, check):
    venue = site.venue(ICLR_2027)
    for _ in range(21):
        venue.submit("Kites", [ADA], [ADA])
    assert "21 submissions. The venue allows 20, so that is 1 too many" in check().said
    said = check("--people", write("people.csv", f"id,qualified\n{ADA},no")).said
    assert "21 submissions with no qualified author" in said


def test_a_form_without_the_field_does_not_pass(site, check):
    site.three_papers(ICML, Shape(field=None))
    result = check("--format", "json")
    assert result.code == 3
    assert [each["causes"] for each in result.json["results"]] == [["nominee-not-known"]] * 3
