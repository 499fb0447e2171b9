"""Gather a lab's exports and tables, and join them into one portfolio for each venue."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from nominate_openreview.assess.venue_cells import is_other_venue
from nominate_openreview.core.errors import Diagnostics, InputError
from nominate_openreview.core.identity import Directory, PaperIndex, merge_people, with_names
from nominate_openreview.core.portfolio import Export, FormFacts, Paper, Portfolio, Terms
from nominate_openreview.core.words import listing
from nominate_openreview.files.decoding import read_bytes
from nominate_openreview.files.documents import load
from nominate_openreview.files.papers import read_table

_SUFFIXES = (".json", ".jsonl", ".ndjson", ".csv", ".tsv", ".xlsx", ".xls")


@dataclass(frozen=True)
class _Tracker:
    """A table whose rows say which venue they are for. It is read again once that is known."""

    path: Path
    encoding: str | None
    venues: set[str]
    """What its rows give as their venue."""
    diagnostics: Diagnostics
    """From reading all its rows. The errors may concern other venues, so they wait."""


@dataclass(frozen=True)
class Source:
    """One file's papers, or the admin's own."""

    name: str
    portfolio: Portfolio
    as_of: datetime
    rule: str | None = None
    """The qualification rule of an export."""
    rule_id: str | None = None
    """That rule's fingerprint. Empty if the venue has no such rule, and None if it is not known."""
    terms: Terms = field(default_factory=Terms)
    to_judge_again: tuple[str, ...] = ()
    tracker: _Tracker | None = None

    @property
    def from_server(self) -> bool:
        """Whether it was read from OpenReview, and not typed into a table."""
        return self.portfolio.account is not None


def read_sources(
    paths: Sequence[Path], ignored: Collection[Path], diagnostics: Diagnostics, encoding: str | None
) -> list[Source]:
    """Every export and table in these files and folders. Problems go to `diagnostics`."""
    files = {
        file.resolve(): file for path in paths for file in _files_in(path, ignored, diagnostics)
    }
    sources = []
    for file in files.values():
        try:
            sources.append(_read(file, diagnostics, encoding))
        except InputError as error:
            diagnostics.errors.append(str(error))
    return sources


def _files_in(path: Path, ignored: Collection[Path], diagnostics: Diagnostics) -> Iterator[Path]:
    if not path.is_dir():
        yield path
        return
    found = False
    for file in sorted(path.rglob("*")):
        hidden = any(part.startswith((".", "~$")) for part in file.relative_to(path).parts)
        if hidden or not file.is_file() or file.resolve() in ignored or _kind(file) == "plan":
            continue
        if file.suffix.lower() in _SUFFIXES:
            found = True
            yield file
        elif file.suffix.lower() not in (".md", ".toml", ".html"):
            diagnostics.warnings.append(f"{file} was not read. If it is a table, give its name.")
    if not found:
        diagnostics.errors.append(f"{path} contains no export or table. Put them there first.")


def _kind(file: Path) -> str | None:
    """Which of the tool's own documents a file is, even if it is cut short."""
    if file.suffix.lower() != ".json":
        return None
    # The keys are ASCII, so the encoding, which may be a table's and unknown, does not matter.
    text = read_bytes(file).replace(b"\0", b"").decode("latin-1")
    if not re.search(r'"format_version"\s*:', text):
        return None
    kind = re.search(r'"kind"\s*:\s*"(\w+)"', text)
    return kind[1] if kind else "export"


def _read(file: Path, diagnostics: Diagnostics, encoding: str | None) -> Source:
    if _kind(file) is None:
        return _read_table(file, diagnostics, encoding)
    export = load(Export, file)
    if not export.complete:
        diagnostics.warnings.append(f"{file} is incomplete. Ask for another run of `export`.")
    as_of = export.portfolio.as_of or datetime.fromtimestamp(0, UTC)
    about = export.only("rule", "rule_id", "terms", "to_judge_again")
    return Source(str(file), export.portfolio, as_of, **about)


def _read_table(file: Path, diagnostics: Diagnostics, encoding: str | None) -> Source:
    own = Diagnostics(notes=diagnostics.notes)
    papers, venues = read_table(file, own, encoding)
    diagnostics.warnings += own.warnings
    tracker = None
    if any(venues):
        tracker = _Tracker(file, encoding, venues, own)
    else:
        diagnostics.errors += own.errors
    changed = datetime.fromtimestamp(file.stat().st_mtime, UTC)
    return Source(str(file), Portfolio(papers=papers), changed, tracker=tracker)


def by_venue(
    sources: list[Source], chosen: str | None, configured: Sequence[str]
) -> dict[str | None, list[Source]]:
    """The sources of each venue. Several venues are accepted only if the config lists them.

    A table's rows that are clearly for another venue are left out, with a warning.
    """
    if len(servers := {s.portfolio.server for s in sources if s.portfolio.server}) > 1:
        raise InputError(f"These come from different servers: {listing(sorted(servers))}. Use one.")
    exported = {s.portfolio.venue: s.name for s in sources if s.portfolio.venue}
    allowed = {*configured, *([chosen] if chosen else [])} or set(list(exported)[:1])
    if not allowed >= exported.keys():
        found = listing(f"{venue} ({name})" for venue, name in exported.items())
        raise InputError(
            f"Mixed venues: expected {listing(sorted(allowed))}, and found {found}. "
            "Plan one venue at a time, or list them all under [lab] venues in a config."
        )
    of_tables = chosen or (next(iter(allowed)) if len(allowed) == 1 else None)
    groups: dict[str | None, list[Source]] = defaultdict(list)
    for source in sources:
        venue = source.portfolio.venue or of_tables
        if venue or not allowed:
            groups[venue].append(_for_venue(source, venue))
        else:
            for venue in _venues_of_rows(source, sorted(allowed)):
                groups[venue].append(_for_venue(source, venue))
    return groups


def _venues_of_rows(source: Source, venues: Sequence[str]) -> list[str]:
    """Which of the lab's venues a table has papers for, if each of its rows makes that clear."""
    cells = source.tracker.venues if source.tracker else {""}
    fitting = [[venue for venue in venues if not is_other_venue(venue, cell)] for cell in cells]
    if not any(fitting) or any(len(options) > 1 for options in fitting):
        raise InputError(f"{source.name} could be for any of the lab's venues. Give --venue.")
    return sorted({venue for options in fitting for venue in options})


def _for_venue(source: Source, venue: str | None) -> Source:
    portfolio = source.portfolio.revised(venue=venue)
    tracker = source.tracker
    if not (tracker and venue and any(is_other_venue(venue, cell) for cell in tracker.venues)):
        return replace(source, portfolio=portfolio)
    diagnostics = Diagnostics()
    table = read_table(tracker.path, diagnostics, tracker.encoding, partial(is_other_venue, venue))
    diagnostics.raise_errors()
    warnings = [each for each in diagnostics.warnings if each not in tracker.diagnostics.warnings]
    portfolio = portfolio.revised(papers=table.papers, warnings=tuple(warnings))
    return replace(source, portfolio=portfolio, tracker=None)


def merge(sources: Sequence[Source]) -> Portfolio:
    """Join sources, with each paper and person once. Exports beat tables, and newer beats older."""
    newest_first = sorted(sources, key=lambda s: (s.from_server, s.as_of, s.name), reverse=True)
    diagnostics = Diagnostics(
        errors=[error for s in sources if s.tracker for error in s.tracker.diagnostics.errors],
        warnings=[warning for s in sources for warning in s.portfolio.warnings],
    )
    people = merge_people(person for source in newest_first for person in source.portfolio.people)
    people = with_names(people, [p for s in sources for p in s.portfolio.papers], diagnostics)
    diagnostics.raise_errors()
    papers = _merge_papers(newest_first, Directory(people), diagnostics)
    return Portfolio(
        **newest_first[0].portfolio.only("venue", "server", "as_of"),
        form=_form(newest_first, papers),
        papers=papers,
        people=tuple(people),
        warnings=tuple(diagnostics.warnings),
    )


def _merge_papers(
    newest_first: list[Source], directory: Directory, diagnostics: Diagnostics
) -> tuple[Paper, ...]:
    index = PaperIndex(directory)
    kept: dict[int, tuple[Paper, Source]] = {}
    for source in newest_first:
        new = []
        matched: set[int] = set()
        for paper in source.portfolio.papers:
            same = next((each for each in index.find(paper) if id(each) not in matched), None)
            if same is None:
                new.append(paper)
                continue
            matched.add(id(same))
            first, origin = kept[id(same)]
            if differences := _differences(first, paper, directory):
                diagnostics.warnings.append(
                    f"{origin.name} and {source.name} disagree on the {differences} of "
                    f"{first.label}. {origin.name} is used, because it is newer or comes from "
                    "OpenReview."
                )
            elif paper.current_known and not first.current_known:
                kept[id(same)] = first.revised(**paper.only("current", "current_known")), origin
        index.add(new)
        kept.update((id(paper), (paper, source)) for paper in new)
    exports = [source for source in newest_first if source.from_server]
    live = [
        (paper, source)
        for paper, source in kept.values()
        if not (
            source.from_server and _since_withdrawn(paper, source, exports, directory, diagnostics)
        )
    ]
    return _with_distinct_ids(live)


def _with_distinct_ids(papers: list[tuple[Paper, Source]]) -> tuple[Paper, ...]:
    """Where tables use one id for different papers, put each table's name before the id."""
    uses = Counter(paper.id for paper, _ in papers)
    uses.update(str(p.number) for p, _ in papers if p.number is not None and str(p.number) != p.id)
    stems = Counter(Path(name).stem for name in {source.name for _, source in papers})

    def renamed(paper: Paper, source: Source) -> Paper:
        stem = Path(source.name).stem
        return paper.revised(id=f"{stem if stems[stem] == 1 else source.name}:{paper.id}")

    return tuple(p if s.from_server or uses[p.id] == 1 else renamed(p, s) for p, s in papers)


def _differences(newer: Paper, older: Paper, directory: Directory) -> str:
    both_known = newer.current_known and older.current_known
    differences = []
    if not directory.same(newer.authors, older.authors):
        differences.append("authors")
    if both_known and not directory.same(newer.current, older.current):
        differences.append("nominee")
    return listing(differences)


def _since_withdrawn(
    paper: Paper,
    source: Source,
    exports: list[Source],
    directory: Directory,
    diagnostics: Diagnostics,
) -> bool:
    """Whether a newer export of the same account lacks the paper. Warns if a coauthor's does."""
    authors = directory.identify_all(paper.authors)
    for newer in exports[: exports.index(source)]:
        account = directory.identify(newer.portfolio.account or "")
        if account == directory.identify(source.portfolio.account or ""):
            diagnostics.warnings.append(
                f"{paper.label} is left out, because it is not in the newer {newer.name}."
            )
            return True
        if account in authors:
            diagnostics.warnings.append(
                f"{paper.label} is in {source.name} but not in its author's newer {newer.name}. "
                "It is planned anyway. If it was withdrawn, ask for a new export."
            )
    return False


def _form(newest_first: list[Source], papers: tuple[Paper, ...]) -> FormFacts:
    forms = [source.portfolio.form for source in newest_first if source.from_server]
    form = next((form for form in forms if form.field), forms[0] if forms else FormFacts())
    if form.field is None:
        return form
    closed = papers[0].locked if papers and all(paper.locked for paper in papers) else None
    return form.revised(advice_only=closed)
