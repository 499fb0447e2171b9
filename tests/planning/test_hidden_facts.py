"""With some qualifications hidden, verdicts and plans must agree with the audit of the full facts.

These worlds have what those of `tests/verdict` lack: a venue that takes the best available author,
people's own maximums, decided papers, and whole plans as well as fixes.
"""

import random

import pytest

from nominate_openreview.audit.auditor import audit
from nominate_openreview.core.people import Person, Profile, Qualification
from nominate_openreview.core.portfolio import Paper, Portfolio
from nominate_openreview.core.rules import QualificationRule, Route, Rules
from nominate_openreview.core.settings import PersonRow, PlanOptions, Settings
from nominate_openreview.planning.draft import look_up_and_fix, look_up_and_plan
from nominate_openreview.planning.planner import Planner

VENUE = "EX.cc/2027/Conference"
PEOPLE = [f"~{name}_Wren1" for name in ("Ada", "Bo", "Cy", "Dee", "Eve")]


def world(seed):
    """A planner that knows everything, and one from which some qualifications are hidden."""
    chance = random.Random(seed)
    rules = Rules(
        cap=chance.choice([None, 1, 1, 2]),
        cap_waivable=chance.random() < 0.5,
        exempt_at_cap=chance.random() < 0.5,
        exemption_grounds={"Nobody": ("unqualified",)},
        qualification=QualificationRule(routes=[Route()], best_available=chance.random() < 0.4),
    )
    papers = []
    for number in range(1, chance.randint(2, 6)):
        authors = chance.sample(PEOPLE, chance.randint(1, 3))
        current = chance.sample(authors, min(len(authors), chance.choice([0, 1, 1, 1, 2])))
        state = chance.choice(
            [{}] * 7 + [{"exemption": "Nobody"}, {"locked": "x"}, {"locked": "x", "decided": True}]
        )
        papers.append(Paper(id=f"p{number}", authors=authors, current=current, **state))
    rows = [
        PersonRow(who, risk=chance.random() / 10, max_papers=chance.choice([None] * 5 + [1]))
        for who in sorted({who for paper in papers for who in paper.authors})
    ]
    excluded = [row.id for row in rows if chance.random() < 0.1]
    settings = Settings(venues={VENUE: rules}, people_rows=rows, plan=PlanOptions(exclude=excluded))
    truth = {who: chance.choice(["qualified", "qualified", "unqualified"]) for who in PEOPLE}
    true = {who: Qualification(status=status) for who, status in truth.items()}
    hidden = [Qualification(status="unknown", evidence="x", failed=f) for f in (False, True)]
    seen = {who: chance.choice([true[who]] * 4 + hidden) for who in PEOPLE}

    def planner(verdicts):
        people = [Person(id=w, profile=Profile(), qualification=v) for w, v in verdicts.items()]
        return Planner.of(Portfolio(venue=VENUE, papers=papers, people=people), settings)

    return planner(true), planner(seen), excluded


def statuses(planner, nominations):
    audited = audit(planner.assessed, nominations)
    return {key: audited.status(key) for key in planner.assessed.papers}


@pytest.mark.parametrize("seeds", [range(start, start + 100) for start in range(0, 400, 100)])
def test_a_status_is_true_and_no_edit_makes_a_paper_fail(seeds):
    for seed in seeds:
        knowing, blind, excluded = world(seed)
        current = blind.assessed.current
        before = statuses(knowing, current)
        assert "unknown" not in before.values(), seed
        for key, status in statuses(blind, current).items():
            assert status in (before[key], "unknown"), seed
        # An exclusion is the user's order to move someone, even at a risk.
        for solve in [look_up_and_fix] if excluded else [look_up_and_fix, look_up_and_plan]:
            after = statuses(knowing, blind.assessed.after(solve(blind).nominees))
            assert [key for key in before if (before[key], after[key]) == ("pass", "fail")] == [], (
                seed
            )
