"""Match the rows of the people file to the people on the papers."""

from collections.abc import Iterable

from nominate_openreview.core.errors import Diagnostics
from nominate_openreview.core.identity import Directory
from nominate_openreview.core.settings import PersonRow
from nominate_openreview.core.words import count, listing

_MOST_SUGGESTIONS = 10


def match_rows(
    rows: Iterable[PersonRow], directory: Directory, diagnostics: Diagnostics
) -> dict[str, PersonRow]:
    """Each person's row of the people file. Rows about one person are joined if they agree."""
    matched: dict[str, PersonRow] = {}
    strangers = []
    for row in rows:
        people = directory.matches(row.id)
        if len(people) > 1:
            problem = f"{row.id!r} fits {listing(people)}. Use the id of the one you mean."
            diagnostics.errors.append(f"{row.source}, column id: {problem}")
        elif not people:
            strangers.append(row)
        elif people[0] in matched:
            matched[people[0]] = _join(matched[people[0]], row, diagnostics)
        else:
            matched[people[0]] = row
    diagnostics.warnings += [
        f"{row.source}: {row.id} matches no author of these papers.{directory.suggest(row.id)}"
        for row in strangers[:_MOST_SUGGESTIONS]
    ]
    if (more := len(strangers) - _MOST_SUGGESTIONS) > 0:
        diagnostics.warnings.append(
            f"The people file has {count(more, 'more row')} matching nobody."
        )
    return matched


def _join(first: PersonRow, second: PersonRow, diagnostics: Diagnostics) -> PersonRow:
    said = second._asdict().items()
    added = {key: value for key, value in said if value is not None and key not in ("id", "source")}
    for column, value in added.items():
        if getattr(first, column) not in (None, value):
            diagnostics.errors.append(
                f"{second.source}, column {column}: disagrees with {first.source} "
                f"about {second.id}. Keep one."
            )
    return first._replace(**added)
