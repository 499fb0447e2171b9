"""Read the logged-in author's portfolio."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from functools import partial

from nominate_openreview.core.errors import PlatformError
from nominate_openreview.core.identity import is_profile_id, normal_id
from nominate_openreview.core.nominees import ids_in
from nominate_openreview.core.people import Person
from nominate_openreview.core.portfolio import FormFacts, Paper, Portfolio
from nominate_openreview.core.rules import Rules
from nominate_openreview.platform.client import Client, first_page
from nominate_openreview.platform.form import Form
from nominate_openreview.platform.invitations import Invitations, first_form_query
from nominate_openreview.platform.nomination_field import Companions, FieldSearch, find_field
from nominate_openreview.platform.overlap import meanwhile
from nominate_openreview.platform.profiles import read_people
from nominate_openreview.platform.replies import SessionError
from nominate_openreview.platform.submissions import Submission, my_submissions, submissions_query
from nominate_openreview.platform.values import text
from nominate_openreview.platform.venue import Venue, is_organiser, likely_venue


@contextmanager
def reading_portfolio_ahead(client: Client, name: str) -> Iterator[None]:
    """Ask for the submissions and the form while the block is still finding the venue.

    Nearly every venue gives its form the usual id. At any other, the two replies go unused.
    """
    venue = likely_venue(name)
    with (
        client.reading_ahead("/notes", first_page(submissions_query(client, venue))),
        client.reading_ahead("/invitations", first_form_query(venue)),
    ):
        yield


def read_portfolio(
    client: Client, venue: Venue, rules: Rules, field: str | None, *, refresh: bool
) -> Portfolio:
    """Submissions, their form and their authors. Publications are left for later."""
    as_of = datetime.now(UTC)
    submissions, invitations = read_papers(client, venue, rules, field)
    return portfolio_of(client, submissions, invitations, rules, field, as_of, refresh=refresh)


def read_papers(
    client: Client, venue: Venue, rules: Rules, field: str | None
) -> tuple[list[Submission], Invitations]:
    """The user's submissions, and the forms through which they can be edited."""
    client.progress("Fetching your submissions and the venue's form")
    with meanwhile(partial(Invitations, client, venue)) as forms:
        submissions = my_submissions(client, venue)
    invitations = forms.result()
    likely = field or find_field(invitations.all(), rules).field
    invitations.look_further(submissions, likely, thorough=False)
    return submissions, invitations


def portfolio_of(
    client: Client,
    submissions: list[Submission],
    invitations: Invitations,
    rules: Rules,
    field: str | None,
    as_of: datetime,
    *,
    refresh: bool,
) -> Portfolio:
    """The portfolio of these papers, for which their authors' profiles are looked up."""
    venue = invitations.venue
    search = find_field(invitations.all(), rules, field)
    people: tuple[Person, ...] = ()
    if submissions:
        client.progress("Fetching your coauthors' profiles")
        with meanwhile(partial(_role, client, venue, refresh)) as role:
            ids = _ids(submissions, search.field)
            authors = read_people(client, ids, refresh=refresh, parts=rules.profile_parts)
        people = _completed(authors, submissions, client.account, role.result())
    companions = Companions(invitations.all(), rules, search.field)
    papers = tuple(
        _paper(each, search.field, invitations, companions).revised(decided=each.is_decided(venue))
        for each in submissions
    )
    return Portfolio(
        venue=venue.id,
        server=client.server.url,
        account=client.account,
        as_of=as_of,
        form=FormFacts(
            field=search.field,
            deadline=_deadline(_asking(invitations, search.field)),
            paper_deadline=_deadline(invitations.second),
            first_deadline=invitations.first.deadline if invitations.first else None,
            advice_only=_why_advice_only(search, papers),
            exemptions=companions.exemptions,
            companions=companions.on_form,
            description=companions.description,
            exemption_description=companions.exemption_description,
            contact=venue.setting("contact"),
            field_candidates=search.candidates,
        ),
        papers=papers,
        people=people,
        warnings=(invitations.unread,) if invitations.unread else (),
    )


def paper_of(submission: Submission, field: str | None, companions: Companions) -> Paper:
    """What a submission itself says, whichever forms are open."""
    return Paper(
        id=submission.id,
        number=submission.number,
        title=text(submission.value("title")),
        authors=submission.authors,
        current=submission.nominees(field),
        current_known=field is not None,
        exemption=companions.exemption(submission),
        ticked=companions.ticked(submission),
    )


def _paper(
    submission: Submission, field: str | None, invitations: Invitations, companions: Companions
) -> Paper:
    return paper_of(submission, field, companions).revised(
        locked=invitations.why_locked(submission, field) if field else None,
        unnameable=_unnameable(submission, field, invitations),
    )


def _unnameable(
    submission: Submission, field: str | None, invitations: Invitations
) -> tuple[str, ...]:
    form = invitations.open_for(submission, field)
    if form is None or field is None:
        return ()
    refused = [who for who in submission.authors if not form.takes(field, who, submission)]
    with_profile = set(filter(is_profile_id, submission.authors))
    # A form that wants emails refuses every profile id. Another nominee would not help.
    return () if with_profile and with_profile <= set(refused) else tuple(refused)


def _ids(submissions: list[Submission], field: str | None) -> set[str]:
    """The authors, and whoever is nominated in the field."""
    written = (text for submission in submissions for text in submission.nominees(field))
    nominees = (who for text in written for who in ids_in(text))
    authors = {who for submission in submissions for who in submission.authors}
    return authors | set(nominees)


def _role(client: Client, venue: Venue, refresh: bool) -> dict[str, bool | str]:
    """The user's own role, as fields of a person. A plan can be made without it."""
    try:
        return {"organiser": is_organiser(client, venue, refresh=refresh)}
    except SessionError:
        raise
    except PlatformError as error:
        return {"role_failure": str(error)}


def _completed(
    people: list[Person], submissions: list[Submission], account: str, role: dict[str, bool | str]
) -> tuple[Person, ...]:
    """Add the user's role, and the name on the paper for anyone whose profile gives none."""
    names = {normal_id(who): name for each in submissions for who, name in each.names().items()}
    return tuple(
        person.revised(
            name=person.name or names.get(person.id, ""),
            **(role if account in (person.id, *person.aliases) else {}),
        )
        for person in people
    )


def _asking(invitations: Invitations, field: str | None) -> list[Form]:
    return [form for form in invitations.all() if field is None or form.asks(field)]


def _deadline(forms: list[Form]) -> datetime | None:
    """The next deadline of an open form, or else the last one of any."""
    coming = [form.deadline for form in forms if form.deadline and form.is_open]
    return min(coming) if coming else max(filter(None, (f.deadline for f in forms)), default=None)


def _why_advice_only(search: FieldSearch, papers: tuple[Paper, ...]) -> str | None:
    if search.problem:
        return search.problem
    return papers[0].locked if papers and all(paper.locked for paper in papers) else None
