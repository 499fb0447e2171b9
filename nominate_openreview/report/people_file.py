"""The people files that `init` and the questions about names write."""

from collections.abc import Iterable, Mapping, Sequence

from nominate_openreview.core.identity import Directory, is_full_name, is_profile_id, name_key
from nominate_openreview.core.names import Proposal
from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.settings import FACT_COLUMNS
from nominate_openreview.report.names import candidate_line, search_outcome
from nominate_openreview.report.sheets import as_csv

Row = dict[str, str]
"""The cells of one row, by heading."""

_FIRST_COLUMNS = ("id", "name", "look_up", "candidates")


def author_rows(portfolio: Portfolio) -> list[Row]:
    """A row for each author."""
    names = {person.id: person.name for person in portfolio.people}
    written = (who for paper in portfolio.papers for who in paper.authors)
    authors = Directory(portfolio.people).identify_all(written)
    return [{"id": who, "name": names.get(who, "")} for who in sorted(authors)]


def looked_up_rows(
    portfolio: Portfolio, proposals: Sequence[Proposal], listed: Iterable[str], server: str
) -> list[Row]:
    """A row for each name that was searched for, and for each other author not yet `listed`.

    A name has its proposed id, or else the profiles to choose from.
    """
    covered = {proposal.name for proposal in proposals}
    covered.update(Directory(portfolio.people).identify_all(filter(is_profile_id, listed)))
    rows = [row for row in author_rows(portfolio) if row["id"] not in covered]
    for proposal in proposals:
        shown = [proposal.choice] if proposal.choice else proposal.search.candidates
        advice = "Check that it is the right person." if proposal.choice else "Fill in the id."
        rows.append(
            {
                "id": proposal.choice.id if proposal.choice else "",
                "name": proposal.name,
                "look_up": f"{search_outcome(proposal)} {advice}",
                "candidates": " | ".join(candidate_line(each, server) for each in shown),
            }
        )
    return rows


def joined_rows(old: Iterable[Mapping[str, str]], new: Iterable[Row]) -> list[Row]:
    """The old rows, then the new ones. An old row with a name and no id is completed in place."""
    rows = [dict(row) for row in old]
    for row in rows:
        if is_full_name(row["id"]):
            row["name"] = row["name"] or row["id"]
            row["id"] = ""
    without_id = {name_key(row["name"]): row for row in rows if row["name"] and not row["id"]}
    by_id = {row["id"]: row for row in rows if row["id"]}
    for row in new:
        key = name_key(row["name"])
        same_id = by_id.get(row["id"])
        if same_id and not same_id["name"]:
            same_id.update(row)
        elif same_id and (not key or key == name_key(same_id["name"])):
            continue
        elif key in without_id and (is_profile_id(row["id"]) or not row["id"]):
            without_id.pop(key).update({"look_up": "", "candidates": ""} | row)
        else:
            rows.append(row)
    return rows


def people_csv(rows: Sequence[Row], old_facts: Iterable[str] = ()) -> str:
    """A people file, with an empty column for each fact that is not among the `old_facts`."""
    headings = dict.fromkeys(["id", "name", *(heading for row in rows for heading in row)])
    first = [heading for heading in _FIRST_COLUMNS if heading in headings]
    empty = [column for column in FACT_COLUMNS if column not in set(old_facts)]
    header = list(dict.fromkeys([*first, *headings, *empty]))
    return as_csv(header, ([row.get(heading) for heading in header] for row in rows))
