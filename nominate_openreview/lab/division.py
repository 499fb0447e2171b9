"""Divide a lab's changes among its members, and name their files."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Set

from nominate_openreview.audit.capacity import loads_of
from nominate_openreview.core.plan import SharedPlan
from nominate_openreview.files.storage import file_key


def responsibilities(
    shared: SharedPlan, members: Set[str], exporters: Set[str], agreed: Mapping[str, str]
) -> dict[str, str]:
    """Choose the member who applies each change, from public facts alone.

    The changes are spread evenly, because a login gets 15 edits an hour. Edits that wait for each
    other go to one member if any wrote all those papers, so that their order is kept.
    A change stays with the member who has `agreed` to apply it, where they still can.
    """
    authors = {paper.id: shared.directory.identify_all(paper.authors) for paper in shared.papers}
    written = loads_of(authors)

    def possible_editors(key: str) -> set[str]:
        people = set(authors[key])
        # With no member on a paper, choosing the busiest author leaves the fewest people to ask.
        busiest = min(people, key=lambda who: (-written[who], who))
        return people & exporters or people & members or {busiest}

    changed = list(filter(shared.changes, shared.papers))
    group_of: dict[str, tuple[str, ...]] = {paper.id: (paper.id,) for paper in changed}
    who_can = {group: possible_editors(key) for key, group in group_of.items()}
    for paper in changed:
        for first in paper.after:
            one = group_of[paper.id]
            other = group_of[first.paper]
            if one != other and (both := who_can[one] & who_can[other]):
                del who_can[one], who_can[other]
                who_can[one + other] = both
                group_of.update(dict.fromkeys(one + other, one + other))
    edits_by_member: Counter[str] = Counter()
    responsible = {}
    for group in sorted(who_can, key=lambda group: (len(who_can[group]), -len(group))):
        kept = Counter(map(agreed.get, group))
        member = min(who_can[group], key=lambda who: (-kept[who], edits_by_member[who], who))
        edits_by_member[member] += len(group)
        responsible.update(dict.fromkeys(group, member))
    return responsible


def safe_name(text: str) -> str:
    """A readable file name that cannot leave its folder."""
    return re.sub(r"[^\w.@-]+", "_", text).strip("_.-")[:60] or "unnamed"


def file_names(members: Collection[str]) -> Mapping[str, str]:
    """Each member's file. Ids that differ only in case or punctuation must not share one."""
    names = {who: safe_name(who) for who in sorted(members)}
    uses = Counter(map(str.casefold, names.values()))
    return {
        who: f"{name}-{file_key(who)[:6]}.json" if uses[name.casefold()] > 1 else f"{name}.json"
        for who, name in names.items()
    }
