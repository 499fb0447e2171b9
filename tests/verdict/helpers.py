"""Ways to set up the sandbox and to read a verdict, for the tests in this folder."""

import json
import re
import shlex
from pathlib import Path

from nominate_openreview.sandbox.faults import Reply
from nominate_openreview.sandbox.forms import NOT_EXEMPT, Shape
from tests.support import NO_RULES, is_lookup, write

ICML_2027 = "ICML.cc/2027/Conference"
ARR_OCTOBER = "aclweb.org/ACL/ARR/2026/October"
EXEMPTION = "reciprocal_reviewing_exemption"
ID_OR_EMAIL = Shape(holds="anyone")
ALWAYS = 10**6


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


def fail_look_up(site, who, fault="500", times=ALWAYS):
    """Requests for one person's publications fail."""

    def is_theirs(request):
        return is_lookup(request) and request.query["content.authorids"] == who

    site.inject(fault, is_theirs, times=times)


def is_profile_search(request):
    return request.path == "/profiles/search"


def answer_instead(site, matches, reply):
    """Give one fixed reply to some requests."""
    usual = site.answer

    def answer(request):
        if not matches(request):
            return usual(request)
        site.requests.append(request)
        return reply

    site.answer = answer


def find_no_profiles(site):
    answer_instead(site, is_profile_search, Reply(200, json.dumps({"profiles": []})))


def self_upload(site, who):
    """A paper whose venue its author typed in, so that it may or may not count."""
    archive = "OpenReview.net/Archive"
    site.world.add_publication([who], "Typed In By Hand", "ICML 2023", archive)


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
