"""Seeded plans in which many of the audit's rules apply at once."""

from nominate_openreview.core.people import Person, Profile, Qualification
from nominate_openreview.core.portfolio import Paper, Portfolio
from nominate_openreview.core.rules import QualificationRule, Rules
from nominate_openreview.core.settings import PersonRow, PlanOptions, Settings
from nominate_openreview.planning.draft import Detail, look_up_and_plan
from nominate_openreview.planning.planner import Planner
from tests.support import NO_RULES

IDS = [f"~{name}_Lee1" for name in ["Ann", "Bob", "Cat", "Dan", "Eve", "Fay", "Gil", "Hal"]]
AUTHORS = [*IDS, "B. Lee"]
"""The last has no profile id, and may be the same person as Bob."""
OUTSIDER = "~Zed_Ash1"
GROUNDS = {"Nobody is qualified": ("unqualified",), "All are full": ("unqualified", "full")}
CLAIMS = [*GROUNDS, "All are on leave"]


def rarely(chance, value, one_in):
    return value if chance.randrange(one_in) == 0 else None


def person(chance, who, statuses):
    if who not in IDS:
        return Person(id=who, qualification=Qualification(status="unknown"))
    if rarely(chance, True, 40):
        return Person(id=who, profile_failure="the profile look-up failed")
    status = chance.choice(statuses)
    failed = status == "unknown" and chance.random() < 0.3
    return Person(
        id=who,
        profile=Profile(active=chance.random() > 0.03),
        role_failure=rarely(chance, "the role could not be read", 30) or "",
        qualification=Qualification(status=status, failed=failed, evidence="invented"),
    )


def row(chance, who):
    return PersonRow(
        id=who,
        risk=chance.choice([0, 1, *(chance.random() / 5 for _ in range(30))]),
        available=rarely(chance, False, 12),
        must_review=rarely(chance, True, 7),
        max_papers=rarely(chance, chance.randrange(3), 5),
        nominated_elsewhere=rarely(chance, 1, 7),
    )


def paper(chance, number, locked_one_in):
    own = AUTHORS[number % len(AUTHORS)]
    authors = list(dict.fromkeys([own, *chance.sample(AUTHORS, chance.randint(0, 2))]))
    usual = [authors[:1], authors[-1:]] * 4
    unusual = [authors[:2], [], [OUTSIDER], ["someone@uni.example"], [own, "Some Institute"]]
    is_known = chance.random() > 0.04
    decided = chance.random() < 0.08
    return Paper(
        id=f"p{number}",
        number=number + 1,
        authors=authors,
        current=chance.choice(usual + unusual) if is_known else [],
        current_known=is_known,
        decided=decided,
        has_more_authors=number == 3,
        locked="the decisions are out"
        if decided
        else rarely(chance, "it is closed", locked_one_in),
        exemption=rarely(chance, chance.choice(CLAIMS), 6),
    )


def generated_plan(chance, sanction):
    """Caps, waivers, quotas, exemptions, locks, decisions, and people of every kind."""
    statuses = chance.choice(
        [
            ["qualified"] * 5 + ["unqualified"] * 2 + ["unknown", "unchecked"],
            ["qualified", "unqualified", "unknown"],
        ]
    )
    rules = Rules(
        nominates=chance.random() > 0.04,
        cap=chance.choice([None, 1, 2, 2, 3]),
        cap_waivable=chance.random() < 0.5,
        exempt_at_cap=chance.random() < 0.5,
        exemption_grounds=GROUNDS,
        non_authors=chance.random() < 0.4,
        needs_profile=rarely(chance, "authors", 6) or "nobody",
        paper_quota=rarely(chance, 4, 6),
        unqualified_author_quota=rarely(chance, 2, 6),
        qualification=QualificationRule(best_available=chance.random() < 0.4),
    )
    options = PlanOptions(sanction=sanction, exclude=rarely(chance, [chance.choice(IDS)], 4) or [])
    rows = tuple(row(chance, who) for who in IDS)
    settings = Settings(plan=options, venues={NO_RULES: rules}, people_rows=rows)
    locked_one_in = chance.choice([2, 9, 9])
    portfolio = Portfolio(
        venue=NO_RULES,
        papers=[paper(chance, number, locked_one_in) for number in range(11)],
        people=[person(chance, who, statuses) for who in AUTHORS],
    )
    return look_up_and_plan(Planner.of(portfolio, settings)).plan(Detail.FIGURES)
