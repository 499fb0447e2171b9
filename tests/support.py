"""What many tests share. Everyone named here is invented."""

import copy
import json
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pexpect

from nominate_openreview.sandbox.conference import Conference
from nominate_openreview.sandbox.server import Sandbox
from nominate_openreview.sandbox.world import PASSWORD, World

ROOT = Path(__file__).parent.parent
PROGRAM = [sys.executable, "-m", "nominate_openreview"]

ADA, BO, CY, DEE = "~Ada_Quill1", "~Bo_Marsh1", "~Cy_Fenn1", "~Dee_Larch1"
NO_RULES = "EX.cc/2027/Conference"
ICLR_2026, ICLR_2027 = "ICLR.cc/2026/Conference", "ICLR.cc/2027/Conference"
ICML, COLM = "ICML.cc/2026/Conference", "colmweb.org/COLM/2026/Conference"
FIELD = "reciprocal_reviewing_author"


class Result(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def said(self):
        """Both streams, with the wrapping undone."""
        return " ".join(f"{self.out} {self.err}".split())

    @property
    def nominees(self):
        return [paper["nominee"] for paper in self.json["papers"]]

    @property
    def statuses(self):
        return {outcome["label"]: outcome["status"] for outcome in self.json["outcomes"]}

    def person(self, who):
        return next(person for person in self.json["people"] if person["id"] == who)


class Site(Sandbox):
    """From the least risky up: Bo, Cy, Ada, Dee."""

    def __init__(self, monkeypatch):
        super().__init__(World())
        self._monkeypatch = monkeypatch
        self.ada = self.world.add_person("Ada Quill", "Professor", aliases=["~A._Quill1"])
        self.world.add_person("Bo Marsh", "Postdoc", aliases=["~B._Marsh1"])
        self.world.add_person("Cy Fenn", "PhD student")
        self.world.add_person("Dee Larch", "Undergrad student")
        monkeypatch.setenv("OPENREVIEW_API_BASEURL_V2", self.url)
        monkeypatch.setenv("OPENREVIEW_API_BASEURL", self.v1_url)
        self.become(ADA)

    def become(self, who):
        self._monkeypatch.setenv("OPENREVIEW_USERNAME", self.world.accounts[who].email)
        self._monkeypatch.setenv("OPENREVIEW_PASSWORD", PASSWORD)

    def drop_credentials(self):
        self._monkeypatch.delenv("OPENREVIEW_USERNAME")
        self._monkeypatch.delenv("OPENREVIEW_PASSWORD")

    def venue(self, name=NO_RULES, shape=None):
        self.conference = Conference(self.world, name, shape)
        return self.conference

    def three_papers(self, name=NO_RULES, shape=None):
        """Each names Dee, and the plan is Bo, Cy, Ada."""
        venue = self.venue(name, shape)
        venue.submit("Sparse Kites", [DEE, BO, ADA], [DEE])
        venue.submit("Lazy Ladders", [DEE, CY, ADA], [DEE])
        venue.submit("Shy Clocks", [DEE, ADA], [DEE])
        return venue

    def qualify(self, *people, v1=False):
        for who in people:
            for title in ("First Steps", "Second Thoughts"):
                where = "ICML 2023 Poster", "ICML.cc/2023/Conference"
                self.world.add_publication([who], title, *where, v1=v1)

    @property
    def named(self):
        return [who for note in self.conference.papers for who in self.conference.nominees(note)]

    @property
    def posted(self):
        return [request.body for request in self.requests if request.is_edit]

    def count(self, path):
        return sum(request.path == path for request in self.requests)

    def all_but_nominations(self):
        """Every note, less the nomination and the server's bookkeeping."""
        notes = copy.deepcopy(self.world.notes)
        for note in notes.values():
            note["content"].pop(self.conference.shape.field, None)
            for key in ("tmdate", "signatures", "invitations"):
                note.pop(key, None)
        return notes


def is_edit(request):
    return request.is_edit


def is_reread(request):
    return request.path == "/notes" and "id" in request.query


def is_listing(request):
    return request.path == "/notes" and "invitation" in request.query


def asks(path, key):
    return lambda request: request.path == path and key in request.query


def is_lookup(request):
    return "content.authorids" in request.query and "invitation" not in request.query


def write(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def edit_json(name, change):
    document = json.loads(Path(name).read_text())
    change(document)
    write(name, json.dumps(document))


def run_program(*arguments, **options):
    done = subprocess.run(
        [*PROGRAM, *map(str, arguments)], capture_output=True, text=True, timeout=120, **options
    )
    return Result(done.returncode, done.stdout, done.stderr)


def finish(child):
    """The exit code of a program on a terminal, and what it still printed."""
    child.expect(pexpect.EOF)
    child.close()
    return Result(child.exitstatus, child.before, "")
