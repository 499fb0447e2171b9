"""Match the rows of the people file to the people on the papers."""

from collections.abc import Iterable
from operator import attrgetter

from nominate_openreview.core.errors import Diagnostics
from nominate_openreview.core.identity import Directory, is_profile_id
from nominate_openreview.core.settings import FACT_COLUMNS, PersonRow
from nominate_openreview.core.words import count, listing

_MOST_SUGGESTIONS = 10
_facts_of = attrgetter(*FACT_COLUMNS)
_NO_FACTS = (None,) * len(FACT_COLUMNS)


def match_rows(
    rows: Iterable[PersonRow], directory: Directory, diagnostics: Diagnostics
) -> dict[str, PersonRow]:
    """Each person's row of the people file. Rows about one person are joined if they agree."""
    matched: dict[str, PersonRow] = {}
    unmatched = []
    for row in rows:
        if row.name and _facts_of(row) == _NO_FACTS:
            continue  # At most it links a name to an id.
        people = directory.matches(row.id)
        if not people and row.name and not is_profile_id(row.id):
            people = directory.matches(row.name)
        if len(people) > 1:
            problem = f"{row.id!r} fits {listing(people)}. Use the id of the one you mean."
            diagnostics.errors.append(f"{row.source}, column id: {problem}")
        elif not people:
            if _may_be_a_mistake(row, directory):
                unmatched.append(row)
        elif people[0] in matched:
            matched[people[0]] = _join(matched[people[0]], row, diagnostics)
        else:
            matched[people[0]] = row
    diagnostics.warnings += [
        f"{row.source}: {row.id} matches no author of these papers.{directory.suggest(row.id)}"
        for row in unmatched[:_MOST_SUGGESTIONS]
    ]
    if (more := len(unmatched) - _MOST_SUGGESTIONS) > 0:
        diagnostics.warnings.append(
            f"The people file has {count(more, 'more row')} matching nobody."
        )
    return matched


def _may_be_a_mistake(row: PersonRow, directory: Directory) -> bool:
    """Whether to warn of a row that matches nobody. A roster lists people who are on no paper."""
    if not row.name or row.name == row.id:
        return True
    return bool(directory.matches(row.name))


def _join(first: PersonRow, second: PersonRow, diagnostics: Diagnostics) -> PersonRow:
    facts = zip(FACT_COLUMNS, _facts_of(second), strict=True)
    added = {column: value for column, value in facts if value is not None}
    for column, value in added.items():
        if getattr(first, column) not in (None, value):
            diagnostics.errors.append(
                f"{second.source}, column {column}: disagrees with {first.source} "
                f"about {second.id}. Keep one."
            )
    return first._replace(**added)
