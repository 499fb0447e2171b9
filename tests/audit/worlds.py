"""Small sets of papers, written briefly, for testing the audit without a server.

A paper is written as its authors, with the current nominees starred: `"A* B"`. Everyone is
qualified and has an active profile, unless a test says otherwise.
"""

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.auditor import audit
from nominate_openreview.core.identity import Directory, name_in
from nominate_openreview.core.nominees import NomineeReader
from nominate_openreview.core.plan import Assessment
from nominate_openreview.core.portfolio import FormFacts, Paper
from nominate_openreview.core.rules import QualificationRule, Route, Rules
from tests.support import ADA, BO, CY, DEE

ZED = "~Zed_Ash1"
EMAIL = "someone@uni.example"
NAME = "Eve Reed"
IDS = {"A": ADA, "B": BO, "C": CY, "D": DEE, "Z": ZED, "E": EMAIL, "N": NAME}
BOX = "recent_paper"

UNQUALIFIED = {"eligibility": "unqualified", "evidence": "no paper", "shortfall": "no-papers"}
UNCLEAR = {"eligibility": "unknown", "evidence": "a paper that may count"}
FAILED = {"eligibility": "unknown", "failure": "the look-up failed"}
NO_PROFILE = {"eligibility": "unknown", "profile": "missing", "name": ""}
PROFILE_FAILED = FAILED | {"profile": None, "profile_unknown": True, "name": ""}
OFFLINE = {"eligibility": "unchecked", "profile": None, "name": ""}
WITHOUT_ID = {"eligibility": "unknown", "profile": None, "name": ""}
INACTIVE = {"profile": "inactive"}
ORGANISER = {"barred": "organiser"}
UNAVAILABLE = {"barred": "unavailable"}
EXCLUDED = {"barred": "excluded"}

ONE_PAPER = QualificationRule(routes=(Route(papers=1),), venues=("ICML",))
BEST_AVAILABLE = ONE_PAPER.revised(best_available=True)
GROUNDS = {
    "Nobody is qualified": ("unqualified",),
    "Everyone is at the cap": ("full",),
    "Everyone is an organiser": ("organiser",),
}


def paper(authors, *, also=(), **fields):
    """The fields of a paper. `also` is what the nomination field holds besides starred authors."""
    words = authors.split()
    starred = [IDS[word[0]] for word in words if word.endswith("*")]
    current = (*starred, *(IDS.get(text, text) for text in also))
    return {"authors": tuple(IDS[word[0]] for word in words), "current": current, **fields}


def world(*papers, **settings):
    """Assessed papers with the ids `p1`, `p2` and so on.

    A keyword that is a person's letter describes that person. Any other is a rule of the venue.
    """
    described = {IDS[letter]: settings.pop(letter) for letter in IDS if letter in settings}
    usual = {"sources": ("invented",), "qualification": ONE_PAPER, "exemption_grounds": GROUNDS}
    rules = Rules(**usual | settings)
    built = [
        Paper(id=f"p{number}", number=number, **paper(each) if isinstance(each, str) else each)
        for number, each in enumerate(papers, start=1)
    ]
    reader = NomineeReader(Directory((), built), {})
    everyone = {who for each in built for who in (*each.authors, *reader.nominees(each))}
    aliases = {alias for facts in described.values() for alias in facts.get("aliases", ())}
    people = [_person(who, described.get(who, {})) for who in sorted(everyone - aliases)]
    form = FormFacts(companions=(BOX,))
    return AssessedPapers.of(built, Directory(people, built), people, rules, form)


def _person(who, facts):
    if who in (ADA, BO, CY, DEE, ZED):
        usual = {"name": name_in(who), "eligibility": "qualified", "profile": "active"}
    else:
        usual = NO_PROFILE if who.startswith("~") else WITHOUT_ID
    return Assessment(id=who, **usual | facts)


def audit_now(assessed):
    return audit(assessed, assessed.current)


def verdicts(audited):
    """Each paper's status, followed by the kinds of rule that it breaks and by its causes."""
    lines = []
    for key in audited.assessed.papers:
        on_authors = [breach for breach in audited.authors.breaches if key in breach.papers]
        kinds = {breach.kind for breach in (*audited.breaches.get(key, ()), *on_authors)}
        lines.append(" ".join([audited.status(key), *sorted(kinds), *sorted(audited.causes(key))]))
    return lines
