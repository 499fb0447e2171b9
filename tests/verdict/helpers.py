"""Ways to set up the sandbox and to read a verdict, for the tests in this folder."""

import re
import shlex
from pathlib import Path

from nominate_openreview.sandbox.forms import NOT_EXEMPT, Shape
from tests.support import NO_RULES, is_lookup, write

ICML_2027 = "ICML.cc/2027/Conference"
ARR_OCTOBER = "aclweb.org/ACL/ARR/2026/October"
EXEMPTION = "reciprocal_reviewing_exemption"
ID_OR_EMAIL = Shape(holds="anyone")
ALWAYS = 10**6
JSON = ("--format", "json")
FIX = ("--fix", "--yes")


def own_rules(*lines):
    """Flags for a venue whose rules are confirmed: a reviewer needs one paper at ICML."""
    text = "\n".join(
        [
            f'[venues."{NO_RULES}"]',
            'name = "EX 2027"',
            'qualification = { routes = [{ papers = 1 }], venues = ["ICML"] }',
            *lines,
        ]
    )
    return "--venue", NO_RULES, "--config", write("rules.toml", text)


def people_file(*rows):
    return "--people", write("people.csv", "\n".join(rows))


def table(*rows, header="id,title,authorids,nominee"):
    return "--papers", write("papers.csv", "\n".join([header, *rows]))


def change_question(site, key, **param):
    """Change a question in every form that asks it."""
    for form in site.world.invitations.values():
        questions = form["edit"]["note"]["content"]
        if key in questions:
            questions[key]["value"] = {"param": param}


def offer_exemptions(site, *options):
    change_question(site, EXEMPTION, type="string", enum=[NOT_EXEMPT, *options])


def qualify_everywhere(site, *people):
    """Enough papers for any preset, ARR's rule for doctoral students included."""
    site.qualify(*people)
    for who in people:
        site.world.add_publication([who], "Third Time", "ICML 2022", "ICML.cc/2022/Conference")


def submit(site, *papers, venue=NO_RULES, shape=None):
    """Open a venue with some papers, each given as its authors and its nominees."""
    conference = site.venue(venue, shape)
    for number, (authors, nominees) in enumerate(papers, start=1):
        conference.submit(f"Kites, part {number}", authors, nominees)
    return conference


def nominees(site):
    """Whom each paper on the sandbox nominates."""
    return [site.conference.nominees(note) for note in site.conference.papers]


def decide(conference, note, *, accepted):
    outcome = conference.id if accepted else f"{conference.id}/Rejected_Submission"
    conference.revise(note, venueid=outcome)


def fail_look_up(site, who, fault="500", times=ALWAYS):
    """Requests for one person's publications fail."""

    def is_theirs(request):
        return is_lookup(request) and request.query["content.authorids"] == who

    site.inject(fault, is_theirs, times=times)


def is_profile_search(request):
    return request.path == "/profiles/search"


def find_no_profiles(site):
    """The profile search answers 200 with an empty list."""
    site.inject("no-profiles", is_profile_search, times=ALWAYS)


def self_upload(site, who, title="Typed In By Hand"):
    """A paper whose venue its author typed in, so that it may or may not count."""
    archive = "OpenReview.net/Archive"
    site.world.add_publication([who], title, "ICML 2023", archive)


def statuses(result):
    """Each paper's status, from the JSON of `check` or of a plan."""
    document = result.json
    rows = document["papers"] if document.get("kind") == "plan" else document["results"]
    return [row["status"] for row in rows]


def kinds(result):
    return [finding["kind"] for finding in result.json["findings"]]


def first_line(text):
    """The text up to the first line that was not wrapped, in lower case."""
    lines = []
    for line in text.strip().splitlines():
        lines.append(line)
        if len(line) < 60:
            break
    return " ".join(" ".join(lines).split()).lower()


def next_command(result):
    """The arguments of the command that a run suggests last."""
    commands = re.findall(r"^Next.*?: nominate-or (.*)$", f"{result.out}\n{result.err}", re.M)
    return shlex.split(commands[-1])


def text_of(path):
    """The words of a saved page or summary, without markup and scripts."""
    text = re.sub(r"(?s)<(script|style)\b.*?</\1>", " ", Path(path).read_text())
    return " ".join(re.sub(r"<[^>]+>", " ", text).replace("\\", "").split())
