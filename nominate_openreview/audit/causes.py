"""Every cause of the status `unknown`, declared once, with what would settle it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, get_args

from nominate_openreview.audit.kinds import EDIT_PROFILE, Facts
from nominate_openreview.core.errors import InternalError
from nominate_openreview.core.findings import Cause
from nominate_openreview.core.identity import is_profile_id
from nominate_openreview.core.plan import Assessment
from nominate_openreview.core.rules import Rules
from nominate_openreview.core.words import listing, verb


class Uncertainty(NamedTuple):
    """The facts of one thing that could not be checked."""

    cause: Cause
    person: str | None = None
    """The nominee or author whom it is about."""
    others: tuple[str, ...] = ()
    """The people on whom the answer depends."""


@dataclass(frozen=True, kw_only=True)
class Reason:
    """One cause. No field has a default, so that none can be forgotten."""

    is_failed_check: bool
    """The user asked for this check and it could not be made, so `check` exits with 3."""
    summary: str | None
    """Reads on from "could not be checked, because". None if the rest of the check was made."""
    message: Callable[[Uncertainty, Facts], str]
    next_step: str


AUTHORS_NOT_LISTED = Uncertainty("authors-not-listed")

ABOUT_LOOK_UPS: tuple[Cause, ...] = ("look-up-failed", "name-not-confirmed", "profile-not-found")
"""The causes that are told once for a paper, with all the people whom they concern in `others`."""


def about_person(cause: Cause, who: str) -> Uncertainty:
    """The uncertainty that a cause makes about one person."""
    if cause in ABOUT_LOOK_UPS:
        return Uncertainty(cause, others=(who,))
    # Being offline is the same for everyone, so it is told once.
    return Uncertainty(cause, None if cause == "offline" else who)


def why_not_known(person: Assessment, rules: Rules) -> Cause | None:
    """Why it is not known that a person is eligible, given that no rule is seen to bar them."""
    if person.role_unknown or person.profile_unknown:
        return "look-up-failed"
    if person.eligibility == "qualified":
        return None
    if rules.qualification is None:
        return why_profile_not_known(person) if rules.needs_profile != "nobody" else None
    if person.eligibility == "unchecked":
        return "offline"
    if person.failure:
        return "look-up-failed"
    if person.profile == "missing":
        return "profile-not-found"
    return why_profile_not_known(person) or "qualification-unclear"


def why_profile_not_known(person: Assessment) -> Cause | None:
    """Why it is not known whether a person has a profile. Offline, a profile id shows one."""
    if person.profile_unknown:
        return "look-up-failed"
    if person.profile or is_profile_id(person.id) or person.eligibility == "qualified":
        return None
    if person.eligibility == "unchecked":
        return "offline"
    return "profile-not-found" if "@" in person.id else "name-not-confirmed"


def _person(uncertainty: Uncertainty, facts: Facts) -> Assessment:
    return facts.people[uncertainty.person or ""]


def _others(uncertainty: Uncertainty, facts: Facts) -> str:
    return listing(facts.people[who].label for who in uncertainty.others)


def _always(text: str) -> Callable[[Uncertainty, Facts], str]:
    return lambda uncertainty, facts: text


def _about_person(text: str) -> Callable[[Uncertainty, Facts], str]:
    return lambda uncertainty, facts: text.format(_person(uncertainty, facts).label)


def _about_everyone(one: str, several: str) -> Callable[[Uncertainty, Facts], str]:
    return lambda uncertainty, facts: verb(len(uncertainty.others), one, several).format(
        _others(uncertainty, facts)
    )


def _not_matched(uncertainty: Uncertainty, facts: Facts) -> str:
    given = uncertainty.person or ""
    if "@" in given:
        return (
            f"The reviewer is given as {given}, and OpenReview does not tell us whose address "
            "that is."
        )
    return f'The reviewer is given as "{given}". We cannot tell whether that is one of the authors.'


def _qualification(uncertainty: Uncertainty, facts: Facts) -> str:
    person = _person(uncertainty, facts)
    return f"We cannot tell whether {person.label} is a qualified reviewer: {person.evidence}."


def _exemption(uncertainty: Uncertainty, facts: Facts) -> str:
    people = [facts.people[who] for who in uncertainty.others]
    qualified = [person.label for person in people if person.eligibility == "qualified"]
    seems = f"{listing(qualified)} {verb(len(qualified), 'seems', 'seem')} eligible"
    eligible = seems if qualified else f"{_others(uncertainty, facts)} may be eligible"
    return f"It claims an exemption that we cannot check, and {eligible}."


def _waiver(uncertainty: Uncertainty, facts: Facts) -> str:
    person = _person(uncertainty, facts)
    exception = "is not qualified" if person.eligibility == "unqualified" else "is over the cap"
    could = f"whether {_others(uncertainty, facts)} could" if uncertainty.others else "that"
    return (
        f"{person.label} {exception}. The venue accepts that only if no other author can review, "
        f"and we cannot tell {could}."
    )


_ASK = 'Ask them, and write the answer under "qualified" in a people file (--people).'

CAUSES: Mapping[Cause, Reason] = {
    "rules-not-known": Reason(
        is_failed_check=False,
        summary=None,
        message=_always("No rules are known, so we could not check who may be nominated."),
        next_step="Choose a known venue with --venue, or put its rules in a config under [venues].",
    ),
    "nominee-not-known": Reason(
        is_failed_check=True,
        summary="the table has no nominee column",
        message=_always("We cannot see who is nominated."),
        next_step=(
            'In a table, add a column headed "nominee". On OpenReview, name the field with --field.'
        ),
    ),
    "nominee-not-matched": Reason(
        is_failed_check=False,
        summary=None,
        message=_not_matched,
        next_step="To settle it, enter the profile id alone. A table must also list every author.",
    ),
    "offline": Reason(
        is_failed_check=False,
        summary="nobody was looked up",
        message=_always("Qualification was not checked, because nobody was looked up."),
        next_step='Add --look-up, or fill in "qualified" in a people file (--people).',
    ),
    "look-up-failed": Reason(
        is_failed_check=True,
        summary="look-ups on OpenReview failed",
        message=_about_everyone("The look-up of {} failed.", "The look-ups of {} failed."),
        next_step="Run this again.",
    ),
    "name-not-confirmed": Reason(
        is_failed_check=True,
        summary="the table has names but no profile ids",
        message=_about_everyone(
            "{} is a name without a confirmed profile.", "{} are names without confirmed profiles."
        ),
        next_step=(
            "A name is not enough to check a profile. Give each name its profile id, in the table "
            "or in a people file (--people)."
        ),
    ),
    "profile-not-found": Reason(
        is_failed_check=False,
        summary=None,
        message=_about_everyone("We found no profile for {}.", "We found no profiles for {}."),
        next_step=(
            'Put their profile id on the paper, or ask them and fill in "qualified" in a people '
            "file (--people)."
        ),
    ),
    "qualification-unclear": Reason(
        is_failed_check=False,
        summary=None,
        message=_qualification,
        next_step=f"{_ASK} They can add missing papers and positions at {EDIT_PROFILE}",
    ),
    "exemption-unclear": Reason(
        is_failed_check=False,
        summary=None,
        message=_exemption,
        next_step=(
            "Make sure that the exemption is true of them. A people file (--people) can say that "
            "they are organisers, unavailable or unqualified."
        ),
    ),
    "waiver-unclear": Reason(
        is_failed_check=False,
        summary=None,
        message=_waiver,
        next_step=_ASK,
    ),
    "cap-unclear": Reason(
        is_failed_check=False,
        summary=None,
        message=_about_person(
            "{} may be nominated on too many papers, counting those whose nominee we could not "
            "identify."
        ),
        next_step="Enter the reviewers of those papers by profile id.",
    ),
    "quota-unclear": Reason(
        is_failed_check=False,
        summary=None,
        message=lambda uncertainty, facts: (
            "The venue limits the submissions of authors who are not qualified, and we cannot "
            f"tell whether {_others(uncertainty, facts)} "
            f"{verb(len(uncertainty.others), 'is', 'are')} qualified."
        ),
        next_step=_ASK,
    ),
    "authors-not-listed": Reason(
        is_failed_check=False,
        summary=None,
        message=_always("A rule depends on authors whom the table does not list."),
        next_step='Where the table says "et al." or the like, list every author.',
    ),
    "status-not-saved": Reason(
        is_failed_check=False,
        summary="the plan was saved by an earlier release",
        message=_always("An earlier release saved this plan, without all that a status needs."),
        next_step="Run `nominate-or check`, or make the plan again.",
    ),
}

if undeclared := set(get_args(Cause)) - CAUSES.keys():
    raise InternalError(f"These causes have no declaration: {listing(sorted(undeclared))}.")
