"""Show the profiles that were found for some names."""

from collections.abc import Sequence

from nominate_openreview.core.names import Candidate, Proposal, profile_link
from nominate_openreview.core.words import count
from nominate_openreview.report.text import Block, Grid, Heading


def proposals_view(proposals: Sequence[Proposal]) -> list[Block]:
    """A numbered row for each name that has a proposed profile."""
    rows = [
        [str(number), each.name, each.choice.id, affiliation(each.choice), _why(each)]
        for number, each in enumerate(proposals, start=1)
        if each.choice
    ]
    return [
        Heading("These profiles on OpenReview match the names in your table:"),
        Grid(["", "Name", "Profile", "Position", "Why"], rows, numeric=[0]),
    ]


def affiliation(candidate: Candidate) -> str:
    """A position and an institution, such as `Postdoc, Kite University`."""
    parts = filter(None, [candidate.position, candidate.institution])
    return ", ".join(parts) or "no position listed"


def candidate_line(candidate: Candidate, server: str | None) -> str:
    """What tells one namesake from another."""
    return f"{candidate.id} ({affiliation(candidate)}) {profile_link(server, candidate.id)}"


def search_outcome(proposal: Proposal) -> str:
    """A sentence on what the search for a name found."""
    search = proposal.search
    if search.failure:
        return f"The search failed. {search.failure}"
    if proposal.choice:
        return f"Proposed: {_why(proposal)}."
    if not search.complete:
        return "The search found too many similar names to list them all."
    if search.candidates:
        return f"{count(len(search.candidates), 'profile')} have this name."
    return "No profile has exactly this name. Write the given name first, with no title."


def _why(proposal: Proposal) -> str:
    if proposal.known_to is None:
        return "the only profile with this name"
    contact = "yours" if proposal.known_to_user else proposal.known_to
    return f"the only namesake who is a coauthor or relation of {contact}"
