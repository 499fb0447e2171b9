from datetime import UTC, datetime, timedelta

import pytest

from nominate_openreview.assess.career import career_stage
from nominate_openreview.assess.prior import estimate
from nominate_openreview.core.people import Profile
from nominate_openreview.core.settings import PersonRow, Prior

TODAY = datetime(2026, 9, 1, tzinfo=UTC)


def risk(profile=None, papers=1, prior=None, **known):
    return estimate(prior or Prior(), profile, PersonRow(id="a", **known), papers, TODAY)


def odds(chance):
    return chance / (1 - chance)


@pytest.mark.parametrize(
    ("profile", "papers", "factor"),
    [
        (None, 1, 1),
        (Profile(position="Postdoc"), 1, 0.9),
        (Profile(has_position=False), 1, 1.5),
        (Profile(active=False), 1, 2),
        (Profile(found=False), 1, 2),
        (Profile(created=TODAY - timedelta(days=30)), 1, 1.25),
        (Profile(created=TODAY - timedelta(days=900)), 3, 1.02**2),
        (Profile(position="MS student", active=False), 99, 1.25 * 2 * 1.02**20),
    ],
)
def test_each_fact_multiplies_the_odds_unless_the_prior_is_flat(profile, papers, factor):
    found = risk(profile, papers)
    assert odds(found.risk) == pytest.approx(odds(0.01) * factor)
    assert found.steps[0].risk == 0.01
    assert found.steps[-1].risk == found.risk
    assert risk(profile, papers, Prior(preset="flat")).risk == 0.01


def test_past_rounds_are_a_beta_update():
    assert risk(rounds_done=8, rounds_missed=2)[:2] == (pytest.approx(2.5 / 60), 60)


def test_the_users_knowledge_overrules_the_profile():
    assert risk(Profile(active=False), risk=0.0, rounds_missed=5)[:2] == (0.0, None)
    assert risk(Profile(has_position=False), position="Postdoc").risk < 0.01


@pytest.mark.parametrize(
    ("position", "stage"),
    [
        ("Ph.D. candidate", "phd"),
        ("Post-doctoral Researcher", "postdoc"),
        ("Research Assistant Professor", "faculty"),
        ("Research Assistant", "student"),
        ("Student Researcher", "student"),
        ("Undergrad student", "undergraduate"),
        ("Member of Technical Staff", "researcher"),
        ("Chief Scientist", "leader"),
        ("International relations officer", None),
        (None, None),
    ],
)
def test_career_stages(position, stage):
    assert career_stage(position) == stage
