"""`who`: whom a venue would accept, before any submission exists."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from nominate_openreview.assess.people import Assessor
from nominate_openreview.assess.rows import match_rows
from nominate_openreview.assess.venues import full_id, rules_for
from nominate_openreview.audit.kinds import describe_person, may_lack_imports, why_ineligible
from nominate_openreview.core.errors import Diagnostics, InputError, PlatformError
from nominate_openreview.core.identity import Directory, id_in, is_profile_id, name_key, normal_id
from nominate_openreview.core.names import Candidate, NameLinks, could_be_name, profile_link
from nominate_openreview.core.people import Person
from nominate_openreview.core.plan import Assessment
from nominate_openreview.core.portfolio import FormFacts, Portfolio
from nominate_openreview.core.rules import Rules
from nominate_openreview.core.settings import Settings
from nominate_openreview.planning.answers import Answers, PersonAnswer
from nominate_openreview.planning.assessing import look_up_and_assess
from nominate_openreview.planning.names import with_linked_choices
from nominate_openreview.planning.warnings import lacking

if TYPE_CHECKING:
    from nominate_openreview.platform.client import Client

_MOST_NAMESAKES = 5


class _Question(NamedTuple):
    """One person to answer for."""

    asked: str
    id: str
    candidate: Candidate | None = None
    failure: str = ""
    """Why a name could not be searched for. The `id` is then that name."""


def require_people(asked: Iterable[str]) -> None:
    """Refuse any text that is neither a name, a profile id or link, nor an email."""
    for text in map(_spelling, asked):
        if not (is_profile_id(text) or "@" in text or (could_be_name(text) and name_key(text))):
            raise InputError(
                f"{text!r} is neither a name nor a profile id. Give a name such as 'Bo Marsh', "
                "an id such as ~Bo_Marsh2, or a link to a profile."
            )


def who(
    client: "Client", venue: str, asked: Sequence[str], settings: Settings, *, refresh: bool
) -> Answers:
    """Judge some people, or the user, by a venue's rule. The venue need not be open yet."""
    from nominate_openreview.planning.lookups import Lookups
    from nominate_openreview.platform.client import overlapped
    from nominate_openreview.platform.profiles import read_people
    from nominate_openreview.platform.venue import past_service

    venue = full_id(venue, settings.venues)
    rules, about_rules = rules_for(venue, settings.venues)
    require_people(asked)
    diagnostics = Diagnostics(warnings=list(about_rules))
    questions, not_found = _questions(
        client, asked or [client.account], settings, diagnostics, refresh=refresh
    )
    spellings = [question.id for question in questions if not question.failure]
    form, organiser = _form_and_role(client, venue, refresh=refresh)
    profiles = read_people(client, spellings, refresh=refresh, parts=rules.profile_parts)
    directory = Directory(profiles)
    me = directory.identify(client.account)
    facts = {person.id: person for person in profiles}
    facts[me] = facts[me].revised(organiser=organiser)
    people = directory.identify_all(spellings)
    found = [who for who in people if (profile := facts[who].profile) and profile.found]
    settings = with_linked_choices(settings, [Portfolio(papers=(), people=tuple(profiles))])
    rows = match_rows(settings.people_rows, directory, Diagnostics())
    assessor = Assessor(rules, settings.prior, rows, set(), datetime.now(UTC))
    lookups = Lookups(client, refresh=refresh)
    facts, assessments = look_up_and_assess(
        lookups, assessor, form, facts, people, dict.fromkeys(people, 1)
    )
    past_roles = dict(overlapped(partial(past_service, client), found))
    answers: dict[str, PersonAnswer] = {}
    for question in questions:
        who = directory.identify(question.id)
        if question.failure:
            answers[who] = _unanswered(question)
        elif who not in answers or (question.candidate and answers[who].institution is None):
            answers[who] = _answer(question, facts[who], assessments[who], rules).revised(
                link=profile_link(client.server.url, who) if who in found else None,
                past_service=past_roles.get(who, ()),
            )
    return Answers(
        venue=venue,
        rules=rules,
        people=tuple(answers.values()),
        not_found=tuple(not_found),
        warnings=tuple(diagnostics.warnings),
    )


def _spelling(text: str) -> str:
    return normal_id(id_in(text.strip()))


def _questions(
    client: "Client",
    asked: Sequence[str],
    settings: Settings,
    diagnostics: Diagnostics,
    *,
    refresh: bool,
) -> tuple[list[_Question], list[str]]:
    """The people whom the user may mean, and the names that no profile has."""
    from nominate_openreview.platform.name_search import search_names

    links = NameLinks(settings.people_rows)
    names = [text for text in asked if could_be_name(_spelling(text))]
    diagnostics.warnings += links.warnings(names)
    linked = {name: who for name in names if (who := links.id_of(name)) and is_profile_id(who)}
    searches = search_names(client, (n for n in names if n not in linked), refresh=refresh)
    details = _details(client, linked.values())
    questions = []
    not_found = []
    for text in dict.fromkeys(asked):
        search = searches.get(text)
        if search is None:
            who = linked.get(text) or _spelling(text)
            questions.append(_Question(text, who, details.get(who)))
        elif search.candidates:
            shown = search.candidates[:_MOST_NAMESAKES]
            questions += [_Question(text, candidate.id, candidate) for candidate in shown]
            if len(shown) < len(search.candidates) or not search.complete:
                diagnostics.warnings.append(
                    f"More profiles than the {len(shown)} shown may have the name {text}. "
                    "If the right person is not among them, give their profile id."
                )
        elif search.complete:
            not_found.append(text)
        else:
            cause = search.failure or "It found too many similar names. Give the profile id."
            questions.append(_Question(text, text, failure=cause))
    return questions, not_found


def _details(client: "Client", ids: Iterable[str]) -> dict[str, Candidate]:
    """Where these people work, if that can be read. The answers do not depend on it."""
    from nominate_openreview.platform.name_search import candidates_by_id
    from nominate_openreview.platform.replies import DeadLoginError

    try:
        return candidates_by_id(client, ids)
    except DeadLoginError:
        raise
    except PlatformError:
        return {}


def _unanswered(question: _Question) -> PersonAnswer:
    return PersonAnswer(
        id=question.id,
        name=question.asked,
        asked=question.asked,
        status="unknown",
        evidence=f"the search for this name failed. {question.failure}",
    )


def _answer(question: _Question, person: Person, seen: Assessment, rules: Rules) -> PersonAnswer:
    kind = why_ineligible(seen, rules)
    obstacle = None
    if kind and kind != "unqualified":
        obstacle = ". ".join(describe_person(kind, seen, rules)).strip()
    profile = person.profile
    answer = PersonAnswer(
        **seen.only("id", "profile"),
        name=seen.full_name,
        asked=question.asked,
        status="unknown" if seen.eligibility == "unchecked" else seen.eligibility,
        evidence=seen.evidence or "no rule on who qualifies is known for this venue",
        position=profile.position if profile else None,
        profile_lacks=tuple(lacking(person, rules)),
        obstacle=obstacle,
        may_lack_imports=may_lack_imports(seen),
    )
    if question.candidate:
        return answer.revised(**question.candidate.only("position", "institution"))
    return answer


def _form_and_role(client: "Client", name: str, *, refresh: bool) -> tuple[FormFacts, bool]:
    """The live form's first deadline, and whether the user is an organiser of the venue."""
    from nominate_openreview.platform.invitations import Invitations
    from nominate_openreview.platform.replies import DeadLoginError
    from nominate_openreview.platform.venue import find_venue, is_organiser

    facts = FormFacts()
    try:
        venue = find_venue(client, name)
        if form := Invitations(client, venue).first:
            facts = FormFacts(first_deadline=form.deadline)
        return facts, is_organiser(client, venue, refresh=refresh)
    except DeadLoginError:
        raise
    except (InputError, PlatformError):  # Before it opens, a venue may be absent or hidden.
        return facts, False
