"""Match the rows of the people file to the authors of the papers."""

from collections.abc import Iterable

from nominate_openreview.core.identity import Directory
from nominate_openreview.core.settings import Knowledge
from nominate_openreview.core.words import count, listing
from nominate_openreview.files.remarks import Remarks

_MOST_SUGGESTIONS = 10


def match_knowledge(
    rows: Iterable[Knowledge], directory: Directory, remarks: Remarks
) -> dict[str, Knowledge]:
    """What is known of each person. Rows about one person are joined if they agree."""
    known: dict[str, Knowledge] = {}
    strangers = []
    for row in rows:
        people = directory.matches(row.id)
        if len(people) > 1:
            problem = f"{row.id!r} fits {listing(people)}. Use the id of the one you mean."
            remarks.problems.append(f"{row.source}, column id: {problem}")
        elif not people:
            strangers.append(row)
        elif people[0] in known:
            known[people[0]] = _join(known[people[0]], row, remarks)
        else:
            known[people[0]] = row
    remarks.warnings += [
        f"{row.source}: {row.id} matches no author of these papers.{directory.suggest(row.id)}"
        for row in strangers[:_MOST_SUGGESTIONS]
    ]
    if (more := len(strangers) - _MOST_SUGGESTIONS) > 0:
        remarks.warnings.append(f"The people file has {count(more, 'more row')} matching nobody.")
    return known


def _join(first: Knowledge, second: Knowledge, remarks: Remarks) -> Knowledge:
    added = second.model_dump(exclude={"id", "source"}, exclude_none=True)
    for column, value in added.items():
        if getattr(first, column) not in (None, value):
            remarks.problems.append(
                f"{second.source}, column {column}: disagrees with {first.source} "
                f"about {second.id}. Keep one."
            )
    return first.model_copy(update=added)
