"""The known venues: a short table of all of them, or one in full."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from nominate_openreview.core.rules import PROFILE_PARTS, Rules
from nominate_openreview.core.words import AOE, count, listing
from nominate_openreview.report.text import Block, Grid, Heading, Lines, section

_QUOTAS = {
    "paper_quota": "An author may submit {}",
    "first_author_quota": "An author may submit {} as first author",
    "unqualified_quota": "An author may have {} on which nobody is qualified",
    "unqualified_author_quota": "An unqualified author may submit {}",
}
_TOPICS = {
    "qualification": "who qualifies",
    "accepts_organisers": "whether area chairs may be nominated",
    "cap": "a limit on papers for each nominee",
    "must_review_from": "who must review without being nominated",
    "paper_quota": "a limit on submissions for each author",
    "duties": "the nominee's duties",
    "fields": "the name of the form's field",
}
_OTHER_VENUES = {
    "never": "",
    "journals-maybe": " A paper in another journal may count.",
    "maybe": " A paper at another venue may count.",
    "count": " Any other peer-reviewed venue counts too.",
}


class _Fact(NamedTuple):
    """A sentence, and the keys of the rules that it comes from."""

    text: str
    keys: Sequence[str] = ()


def venues_view(venues: Sequence[tuple[str, Rules]], now: datetime) -> list[Block]:
    """One row for each venue, with the name to type for it. Upcoming deadlines come first."""
    asking = [(name, rules) for name, rules in venues if rules.nominates]
    asking.sort(key=lambda venue: _urgency(venue[1], now))
    rows = [
        (name, rules.name, _deadline_cell(rules, now), _cap_cell(rules)) for name, rules in asking
    ]
    notes = ["* We could not confirm this on the venue's own pages."]
    if others := [rules.name for _, rules in venues if not rules.nominates]:
        notes.append(f"These ask for no reciprocal reviewer: {'; '.join(others)}.")
    example = asking[0][0] if asking else "V"
    return [
        Grid(("--venue", "Venue", "Deadline (AoE)", "Papers per nominee"), rows),
        Lines(notes),
        Lines([f"To see one venue in full: nominate-or venues {example}"]),
    ]


def _deadline(rules: Rules, now: datetime) -> datetime | None:
    """The next of a venue's dates, or the last if all have passed."""
    dates = rules.dates
    days = sorted(day for day in (dates.abstract, dates.paper, dates.lock) if day)
    return next((day for day in days if day >= now), days[-1] if days else None)


def _urgency(rules: Rules, now: datetime) -> tuple[int, float]:
    deadline = _deadline(rules, now)
    if deadline is None:
        return 2, 0
    return int(deadline < now), abs((deadline - now).total_seconds())


def _deadline_cell(rules: Rules, now: datetime) -> str:
    deadline = _deadline(rules, now)
    if deadline is None:
        return "not known"
    if deadline < now:
        return "passed"
    return f"{_day(deadline)}{_star(rules, 'dates')}"


def _cap_cell(rules: Rules) -> str:
    if "cap" in rules.not_found:
        return "not known"
    return f"{rules.cap or 'no limit'}{_star(rules, 'cap')}"


def _star(rules: Rules, key: str) -> str:
    return "*" if rules.doubt(key) else ""


def _day(moment: datetime) -> str:
    there = moment.astimezone(AOE)
    return f"{there.day} {there:%b %Y}"


def venue_view(venue: str, rules: Rules) -> list[Block]:
    """All that is known of one venue, with any doubt beside the fact that it concerns."""
    blocks: list[Block] = [Heading(venue if rules.borrowed else rules.name)]
    if rules.borrowed:
        source = "an earlier year" if "name" in rules.configured else rules.name
        unless = ", unless your config sets it" if rules.configured else ""
        blocks.append(Lines([f"Each rule below is unconfirmed and based on {source}{unless}."]))
    if not rules.nominates:
        fact = _Fact("It does not ask for a reciprocal reviewer", ["nominates"])
        return [*blocks, Lines([_sentence(fact, rules)])]
    about = [f"OpenReview id: {venue}{_doubt(['ids'], rules)}"]
    blocks.append(Lines([*about, *(_sentence(fact, rules) for fact in _dates(rules))]))
    for heading, facts in (
        ("Who may be nominated", _nominees(rules)),
        ("Limits", _limits(rules)),
        ("Duties", _duties(rules)),
        ("The form", _form(rules)),
    ):
        blocks += section(heading, [_sentence(fact, rules) for fact in facts])
    blocks += section("We could not find", [_TOPICS.get(key, key) for key in rules.not_found])
    blocks += section("Notes", rules.notes)
    links = [*rules.sources]
    if rules.checker:
        links.insert(0, f"Official checker{_doubt(['checker'], rules)}: {rules.checker}")
    return [*blocks, *section("Links", links)]


def _sentence(fact: _Fact, rules: Rules) -> str:
    return f"{fact.text.rstrip('.')}{_doubt(fact.keys, rules)}."


def _doubt(keys: Sequence[str], rules: Rules) -> str:
    doubts = dict.fromkeys(filter(None, map(rules.unconfirmed.get, keys)))
    return f" (unconfirmed: {'; '.join(doubts)})" if doubts else ""


def _dates(rules: Rules) -> Iterator[_Fact]:
    dates = rules.dates
    days = {"abstract": dates.abstract, "paper": dates.paper, "nomination": dates.lock}
    known = [f"{name} {_day(day)} {day.astimezone(AOE):%H:%M}" for name, day in days.items() if day]
    if known:
        yield _Fact(f"Deadlines, AoE: {', '.join(known)}", ["dates"])


def _qualification(rules: Rules) -> Iterator[_Fact]:
    rule = rules.qualification
    if rule and "qualification" not in rules.not_found:
        yield _Fact(f"A reciprocal reviewer needs {rule.text}", ["qualification"])
        if rules.qualification_is_assumed:
            yield _Fact(
                "Only someone with no peer-reviewed paper is called unqualified. "
                "Anyone else who misses this rule is unknown"
            )
        if rule.venues:
            venues = listing(rule.venues, most=len(rule.venues))
            yield _Fact(f"These venues count: {venues}.{_OTHER_VENUES[rule.other_venues]}")
        if rule.too_late:
            yield _Fact(f"Decided too late to count: {listing(rule.too_late, most=20)}")


def _nominees(rules: Rules) -> Iterator[_Fact]:
    yield from _qualification(rules)
    if rules.non_authors:
        yield _Fact("The nominee need not be an author", ["non_authors"])
    if rules.accepts_organisers:
        yield _Fact("Area chairs and other organisers may be nominated", ["accepts_organisers"])
    if rules.organisers_qualify:
        yield _Fact("Being an organiser is enough to qualify", ["organisers_qualify"])
    if rules.needs_profile != "nobody":
        who = "Every author" if rules.needs_profile == "authors" else "The nominee"
        yield _Fact(f"{who} needs an OpenReview profile", ["needs_profile"])
    if rules.profile_parts:
        parts = listing((PROFILE_PARTS[part] for part in rules.profile_parts), most=20)
        yield _Fact(f"A profile must show {parts}", ["profile_parts"])
    if rules.nobody_to_name:
        yield _Fact(f"If no author is eligible: {rules.nobody_to_name}", ["nobody_to_name"])
    if rules.exempt_at_cap:
        text = "A paper is exempt if every qualified author has reached the limit on other papers"
        yield _Fact(text, ["exempt_at_cap"])


def _limits(rules: Rules) -> Iterator[_Fact]:
    if rules.cap:
        waiver = ", unless no other author is eligible" if rules.cap_waivable else ""
        yield _Fact(f"One person may be nominated on {count(rules.cap, 'paper')}{waiver}", ["cap"])
    elif "cap" not in rules.not_found:
        yield _Fact("One person may be nominated on any number of papers", ["cap"])
    for key, sentence in _QUOTAS.items():
        if quota := getattr(rules, key):
            yield _Fact(sentence.format(count(quota, "paper")), [key])


def _duties(rules: Rules) -> Iterator[_Fact]:
    if rules.nominee_reviews:
        reviews = count(rules.nominee_reviews, "review")
        yield _Fact(f"A nominee must write at least {reviews}", ["nominee_reviews"])
    for duty in rules.duties:
        hours = duty.hours_after_deadline
        due = f" within {count(hours, 'hour')} of the deadline" if hours else ""
        yield _Fact(f"A nominee must {duty.text}{due}", ["duties"])
    if rules.all_qualified_review:
        text = "Every qualified author must review, nominated or not"
        yield _Fact(text, ["all_qualified_review"])
    elif rules.must_review_from:
        text = f"An author of {count(rules.must_review_from, 'paper')} or more must review"
        yield _Fact(f"{text}, nominated or not", ["must_review_from"])
    if rules.must_review_reviews:
        reviews = count(rules.must_review_reviews, "review")
        yield _Fact(f"Such an author must write {reviews}", ["must_review_reviews"])
    if rules.llm_policy:
        yield _Fact(rules.llm_policy, ["llm_policy"])
    lost = "the papers that nominate them" if rules.sanction == "named" else "all their papers"
    yield _Fact(f"A reviewer who does not do the work puts {lost} at risk", ["sanction"])


def _form(rules: Rules) -> Iterator[_Fact]:
    if rules.fields:
        yield _Fact(f"The nominee goes in the field {' or '.join(rules.fields)}", ["fields"])
    if rules.exemption_field:
        text = f"An exemption is claimed in the field {rules.exemption_field}"
        yield _Fact(text, ["exemption_field", "not_exempt"])
    if rules.qualification and rules.qualification.recent and rules.recent_box:
        editions = listing(rules.qualification.recent, most=20)
        text = f"Tick {rules.recent_box} if the nominee's only qualifying papers are from these"
        yield _Fact(f"{text}: {editions}", ["recent_box"])
