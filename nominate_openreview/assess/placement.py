"""What kind of paper a publication is, and where it appeared, by its venue text, id and title."""

import re
from typing import Literal, NamedTuple

from nominate_openreview.assess.outlets import ORDINAL, Named, Outlet, mentions_conference, named
from nominate_openreview.core.people import Publication

Kind = Literal["main", "unclear", "special", "workshop", "unreviewed"]
"""`special` is a reviewed track beside the main one, for position or industry papers. `workshop`
takes in demos. `unreviewed` is a preprint, a data set, an abstract or a summary."""


class Placement(NamedTuple):
    """Where a publication appeared."""

    kind: Kind
    outlets: tuple[Outlet, ...]
    anywhere: bool
    """The text gives only a series or a source, so any venue may be behind it."""
    journal: bool
    year: int | None


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns), re.IGNORECASE)


_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_PREPRINT = _any_of(
    r"r[x\u03c7]iv|\bcorr\b|\bpre-?prints?\b|\be-?prints?\b|\bssrn\b|research ?square|authorea",
    r"social science research network|\bosf\b|open science framework|^hal\b|\bvixra\b|qeios",
    r"\bess ?oar\b|ess open archive|earth and space science open|cambridge open engage|\bjxiv",
    r"^cold spring harbor laboratory$|^center for open science$|^sciencepaper online|\barr\b",
    r"chinaxiv|lingbuzz|philsci.archive|philarchive|optimization online|\beccc\b|\brepec\b",
    r"electron\w*\.? colloq|\bnber\b|\bmpra\b|precedings|researchgate|academia\.edu",
    r"(working|discussion) papers?\b|\btech(nical|\.)? rep(orts?\b|\.)|\bthes[ie]s$|dissertation",
    r"zenodo|figshare|\bdryad\b|dataverse|mendeley data|\bdataport\b|\bpangaea\b|physionet",
    r"\b(open)?icpsr\b|openneuro|\bkaggle\b|hugging ?face|\bgit(hub|lab)\b|code ocean|\bhepdata\b",
    r"protocols\.io|software heritage|\b4tu\b|\bgbif\b|\bcran\b|gene expression omnibus",
    r"\bdata ?(bank|archive|cent(er|re)|service|consortium|portal|store|commons)( \(.*\))?$",
    r"(?<!institutional )\brepository( (at|of|for) .*| \(.*\))?$|\bopen archive$",
)
_SERIES = _any_of(
    r"^(proceedings|proc\.?) (of )?mach\w*\.? learn\w*\.? res|^pmlr\b",
    r"^lect\w*\.? notes (in )?(comp|artif)|^ln(cs|ai)\b|conference proceedings? series|^icps\b",
    r"^(jmlr|j\w*\.? (of )?mach\w*\.? learn\w*\.? res).*(proceedings|w ?& ?cp)",
    r"^commun\w*\.? (in )?comput\w*\.? (and |& )?inf|^frontiers in artificial intelligence and app",
    r"^springer (proceedings|tracts) in|^leibniz international proceedings|^lipics\b",
)
# ORCID names whoever gave it the record, when that has no venue.
_SOURCE = _any_of(
    r"^(crossref|scopus|datacite|orcid|dblp|openalex|openaire|publons|researcherid|openreview)\b",
    r"^(web of science|(google|semantic) scholar|(europe )?pub ?med|europe pmc|acl anthology)\b",
    r"^(base\b.*bielefeld|inspire.hep|nasa astrophysics data|mla international bib|ci.nciavitae)",
    r"^(dimensions|the lens|pure|base|researchmap|mdpi|curran associates|unknown|n/?a)\W*$",
    r"^(ieee|acm|springer|elsevier|wiley|aaai press|mit press)"
    r"( (xplore|digital library|nature|bv|international publishing|berlin heidelberg))?\W*$",
    r"^association for comput(ing machinery|ational linguistics)( \(ac[lm]\))?$",
    r"^(conference )?proceedings\W*$|^conference( paper)?$|^journal( article)?$",
)
_INSTITUTION = _any_of(r"universi|\binstitut|\bcollege\b|\bpolitecnico\b|\beth z|\bepfl\b")
_JOURNAL = _any_of(r"/journals/|journal|transactions|\btrans\.|\bj\.|magazine")
_EVENT = _any_of(
    r"/conf/|conference|proceedings|symposi|\bmeeting\b|congress|workshop|\btrack\b|@",
    r"(?-i:^(?!IEEE|ACM)\w*[A-Z]\w*[A-Z]\S* .*(19|20)\d\d$)",
)
_MAIN_TRACK = re.compile(
    r"|conference(/(long|short|main|findings).*)?|main.*|findings.*|research.track.*|"
    r"(track/)?(main|datasets.and.benchmarks|evaluations.and.datasets).*"
)
# Words that mark a side track wherever they stand in an event's name.
_TRACKS: dict[Kind, re.Pattern[str]] = {
    "unreviewed": _any_of(
        r"\bblog|extended abstracts|\bchi ea\b|tutorial abstracts|book of abstracts|late.breaking",
        r"doctoral (consortium|symposium)|creative ai|\baffinity\b",
    ),
    "workshop": _any_of(
        r"workshop|\btiny ?papers?|\bsrw\b|\bcompanion\b|\badjunct\b|shared task|\bsemeval\b",
        r"(spring|fall|summer) symposi|symposium series|system demonstration|\bceur\b",
        r"\b(cvpr|iccv|eccv|wacv|icassp|icdm|icse|ase)-?w\b",
    ),
    "special": _any_of(
        r"position paper|industr(y|ial) (track|papers)|\bicse\W+(seip|seis|seet|nier)\b",
        r": software engineering (in practice|in society|education)|new ideas and emerging",
    ),
}
# Words that do so only in brackets or beside a known conference, as there is a "Conference on
# Industry 4.0".
_TRACK_WORDS: dict[Kind, re.Pattern[str]] = {
    "unreviewed": _any_of(r"\babstracts?\b|tutorial|doctoral"),
    "workshop": _any_of(r"\bdemo(s|nstrations?)?\b|competition|challenge|student"),
    "special": _any_of(r"\bposition\b|\bindustr(y|ial)\b"),
}
# What a title may carry in brackets, or before or after a colon, to say what it is.
_LABELS: dict[Kind, re.Pattern[str]] = {
    "unreviewed": _any_of(
        r"(an? )?((student|extended|poster|dissertation|thesis|talk|keynote) )?abstract( only)?",
        r"(abstract |journal )?reprint|reprint(ed)? abstract|journal[ -](track|first)|poster",
        r"(doctoral|ph\.?d\.?|undergraduate|student) (consortium|symposium|forum)( \w+)?",
        r"student (research |poster )?(abstract|poster|competition)( and poster)?( program)?",
        r"(thesis|dissertation|workshop|tutorial|panel) (summary|overview|report|proposal)",
        r"sister conferences?\b.*|(keynote|invited)( (talk|address|speech))|keynote|panel",
        r"(an? )?((hands.on|lecture.style|half.day|full.day) )?tutorial|workshop|late.breaking.*",
    ),
    "workshop": _any_of(
        r"(an? )?((system|software|tool|live|interactive) )?demo(nstration)?s?"
        r"( (paper|track|abstract))?|tiny paper|workshop paper"
    ),
    "special": _any_of(r"(an? )?position( (paper|statement|track))?|industry (track|paper)"),
}
_LABEL_PLACES = (
    re.compile(r"^[(\[]([^)\]]+)[)\]]"),
    re.compile(r"[(\[]([^(\[]+)[)\]]$"),
    re.compile(r"^(.+?)(?::| [-\u2013]+ |\u2014)"),
    re.compile(r".*(?:[:?\u2014]|\. | [-\u2013]+ )(.+)"),
)
# The group is atomic, or a title in capitals would take exponential time.
_SUMMARY = _any_of(
    rf"(^|[:(] ?|report on )(?>(?!workshop|tutorial)(the|international|joint|annual|{ORDINAL}|"
    r"'?\d+|(?-i:[A-Z]\w*[A-Z])\S*)[ -])*(workshop( (on|for|of|at)\b|:| \()|tutorial( on\b|:))",
    r"(^|: )an? ([\w-]+ )?tutorial (on|for)\b",
    r"(^|: )(the )?(\d+(st|nd|rd|th)|second|third|fourth|fifth|first) .*\bworkshop( on\b|:| \(|$)",
    r"\bworkshop '?\d+$|\b20\d\d workshop\b",
)
_EXTENDED_ABSTRACT = _any_of(r"\b(an )?extended abstract\b")
_NO_PAPER = _any_of(
    r"^(erratum|corrigendum|correction|retraction( note)?)( to\b|:)|^(guest )?editorial(:|$)",
    r"^(preface|foreword|front ?matter)(:|$| to\b)|^proceedings of the\b|^book review:",
)


def place(publication: Publication) -> Placement:
    """Read a publication. What its words cannot settle is `unclear`."""
    venue = " ".join(publication.venue.split())[:400]
    described = f"{publication.venue_id} {venue}".replace("_", " ").strip()
    native = publication.source == "openreview" and bool(publication.venue_id)
    where = _by_id(publication.venue_id) if native else _by_text(venue, publication.venue_id)
    if where.outlets:
        journal = where.outlets[0].journal
    else:
        event = _EVENT.search(described) or _EVENT.search(venue) or mentions_conference(venue)
        journal = _JOURNAL.search(described) is not None or not (event or native)
    anywhere = not (native or where.outlets) and _is_no_venue(venue, described)
    kind: Kind
    if _PREPRINT.search(venue) or re.search(r"(?i)/(corr|arr)/", publication.venue_id):
        kind = "unreviewed"
    elif anywhere:
        kind = "unclear"
        journal = False
    else:
        track = None if journal else _track(venue, described, where, native=native)
        kind = track or ("main" if where.sure else "unclear")
    written_year = _YEAR.search(f"{venue} {publication.venue_id}")
    year = int(written_year[0]) if written_year else None
    if kind in ("main", "unclear"):
        title = publication.title
        if any(outlet.extended_abstracts_count for outlet in where.outlets):
            title = _EXTENDED_ABSTRACT.sub("", title)
        kind = _kind_by_title(title, journal=journal) or kind
    # OpenReview's own ids name the track, so there the length adds nothing.
    if kind in ("main", "unclear") and not native:
        kind = _kind_by_length(publication, where.outlets, year) or kind
    return Placement(kind, where.outlets, anywhere, journal, year)


def _kind_by_length(
    publication: Publication, outlets: tuple[Outlet, ...], year: int | None
) -> Kind | None:
    """What a paper's length shows, if it is too short for the main track."""
    if publication.pages is None:
        return None
    if year is None and publication.published:
        year = publication.published.year
    for limits in (limits for outlet in outlets for limits in outlet.pages):
        if limits.until is None or (year is not None and year <= limits.until):
            if publication.pages <= limits.side_track_at_most:
                return "workshop"
            return "unclear" if publication.pages < limits.main_track_at_least else None
    return None


def _by_id(venue_id: str) -> Named:
    """An id reads `ICLR.cc/2026/track`, or `thecvf.com/CVPR/2026/track`."""
    series, *track = re.split(r"/(?:19|20)\d\d(?:/|$)", venue_id.casefold(), maxsplit=1)
    outlets = named(re.sub(r"\.\w+$", "", series.rpartition("/")[2])).outlets
    return Named(outlets, sure=not outlets or _MAIN_TRACK.fullmatch("".join(track)) is not None)


def _by_text(venue: str, venue_id: str) -> Named:
    """DBLP files satellite events under the main event's id, so only the text can tell."""
    if _SOURCE.search(venue):
        return Named()
    own = venue.partition("@")[0]
    where = named(own)
    if not where.outlets and "dblp" not in venue_id.casefold():
        # People write "To appear in ICML 2024".
        editions = re.findall(r"([\w*-]+?) ?(?:20|')\d\d\b", own)
        outlets = tuple(o for name in editions for o in named(name).outlets if not o.journal)
        where = Named(outlets, sure=not outlets)
    # The journal "World Wide Web (WWW)" is not the conference.
    doubtful = not where.sure and not where.outlets[0].journal
    return Named() if doubtful and _JOURNAL.search(f"{venue_id} {venue}") else where


def _is_no_venue(venue: str, described: str) -> bool:
    if not re.search(r"[^\W\d]", venue) or _SERIES.search(venue) or _SOURCE.search(venue):
        return True
    return bool(_INSTITUTION.search(venue)) and not (
        _JOURNAL.search(described) or _EVENT.search(described)
    )


def _track(venue: str, described: str, where: Named, *, native: bool) -> Kind | None:
    telling = native or "/conf/" in described or mentions_conference(venue)
    asides = described if telling else " ".join(re.findall(r"[(:].*|\w+ (?i:track|session)", venue))
    for kind, pattern in _TRACKS.items():
        if pattern.search(described) or _TRACK_WORDS[kind].search(asides):
            return kind
    # "X@ACL" is a workshop, unless X is a conference in its own right, as *SEM is.
    if "@" in venue and not (where.outlets and where.sure):
        return "workshop"
    volume = re.search(r"\((\d{1,2})\)", venue)
    last = where.outlets[0].main_volumes if where.outlets else None
    return "workshop" if volume and last and int(volume[1]) > last else None


def _kind_by_title(title: str, *, journal: bool) -> Kind | None:
    """A label counts only if it stands alone: `Position: X` is one, and `Position Bias` is not."""
    title = " ".join(title.split())[:400].rstrip(".*\u2020 ")
    if _NO_PAPER.search(title):
        return "unreviewed"
    for label in (found[1].strip() for at in _LABEL_PLACES if (found := at.search(title))):
        kind = next((kind for kind, pattern in _LABELS.items() if pattern.fullmatch(label)), None)
        # A journal's tutorial is a full article, and "DeMo: ..." is the name of a method.
        if kind is None or (journal and kind != "special") or re.match(r"D.*[a-z][A-Z]", label):
            continue
        return "unclear" if label == "DEMO" and title.startswith(label) else kind
    return "unreviewed" if not journal and _SUMMARY.search(title) else None
