"""A venue in the sandbox, and what its chairs and authors do there in a browser."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from nominate_openreview.sandbox.forms import (
    LICENSE,
    NOT_A_RESUBMISSION,
    NOT_EXEMPT,
    REASSIGNMENTS,
    LaterAuthors,
    Shape,
    paper_form,
    submission_form,
)
from nominate_openreview.sandbox.wire import HOUR, Json, now
from nominate_openreview.sandbox.world import World, authors_of

_SETTINGS = {
    "submission_id": "-/Submission",
    "submission_venue_id": "Submission",
    "withdrawn_venue_id": "Withdrawn_Submission",
    "desk_rejected_venue_id": "Desk_Rejected_Submission",
    "rejected_venue_id": "Rejected_Submission",
    "program_chairs_id": "Program_Chairs",
    "area_chairs_id": "Area_Chairs",
    "reviewers_id": "Reviewers",
}


class Conference:
    """A venue whose deadline is some hours away."""

    def __init__(self, world: World, venue: str, shape: Shape | None = None) -> None:
        self.world = world
        self.id = venue
        self.shape = shape or Shape()
        self.papers: list[Json] = []
        parts = venue.split("/")
        for depth in range(1, len(parts)):
            prefix = "/".join(parts[:depth])
            world.groups.setdefault(prefix, {"id": prefix, "readers": ["everyone"]})
        settings = {key: {"value": f"{venue}/{name}"} for key, name in _SETTINGS.items()}
        self.group: Json = {"id": venue, "domain": venue, "readers": ["everyone"]}
        world.groups[venue] = self.group
        self.group["content"] = settings | {"submission_name": {"value": "Submission"}}
        self.form = submission_form(venue, self.shape, (now() // HOUR + 7) * HOUR)
        world.invitations[self.form["id"]] = self.form
        world.groups["active_venues"]["members"].append(venue)
        self.appoint("Authors", [])

    def appoint(self, role: str, members: Sequence[str]) -> None:
        """Set the members of a group such as `Area_Chairs`."""
        name = f"{self.id}/{role}"
        group = {"id": name, "domain": self.id, "readers": [self.id, name], "members": [*members]}
        if "/" not in role:
            group["web"] = "// The console of this role."
        self.world.groups[name] = group

    def submit(
        self, title: str, authors: Sequence[str], nominees: Sequence[str] = (), **answers: Any
    ) -> Json:
        """A paper with every mandatory answer, and some optional ones."""
        number = len(self.papers) + 1
        time = self.world.tick()
        paper = self.world.new_id()
        note: Json = {
            "id": paper,
            "forum": paper,
            "number": number,
            "domain": self.id,
            "license": LICENSE,
            "invitations": [self.form["id"]],
            "signatures": list(authors[:1]),
            "tcdate": time,
            "tmdate": time,
            "content": {},
        }
        self.world.notes[paper] = note
        self.papers.append(note)
        usual = {
            "title": title,
            "keywords": ["invented"],
            "TLDR": "An invented paper.",
            "abstract": f"The abstract of paper {number}.",
            "pdf": f"/pdf/{number:040x}.pdf",
            "primary_area": "optimization",
            "code_of_ethics": True,
            "ready_for_LLM_feedback": "The PDF is ready.",
            "paperhash": f"paper|{number}",
            "venue": "Conference Submission",
            "venueid": f"{self.id}/Submission",
        }
        if self.shape.field:
            one = self.shape.holds == "one author"
            usual[self.shape.field] = (nominees[0] if one else [*nominees]) if nominees else None
        if self.shape.resubmissions:
            usual |= dict.fromkeys(REASSIGNMENTS, NOT_A_RESUBMISSION)
        elif self.shape.field:
            usual["reciprocal_reviewing_exemption"] = NOT_EXEMPT
        self._store(note, usual | self._byline(authors) | answers)
        return note

    def revise(self, note: Json, authors: Sequence[str] | None = None, **answers: Any) -> None:
        """What a coauthor's edit in a browser does. None removes an answer."""
        if authors is not None:
            answers |= self._byline(authors)
        self._store(note, answers)
        note["tmdate"] = self.world.tick()
        content = {key: {"value": value} for key, value in answers.items()}
        edit = {"id": self.world.new_id(), "tcdate": note["tmdate"], "readers": note["readers"]}
        self.world.edits.append(edit | {"note": {"id": note["id"], "content": content}})

    def mark_resubmitted(self, note: Json, earlier_authors: Sequence[str] | None = None) -> None:
        """Link a paper to an earlier version, by default one by the same authors."""
        authors = earlier_authors or authors_of(note)
        cycle = f"{self.id}/Earlier/Submission"
        earlier = self.world.add_publication(authors, "An Earlier Try", "Submitted", cycle)
        link = f"https://openreview.net/forum?id={earlier['id']}"
        answers: Json = dict.fromkeys(REASSIGNMENTS, "No")
        self.revise(note, previous_URL=link, **answers)

    def release(self, *roles: str) -> None:
        """Show the papers to groups such as `Reviewers`. The first form is not changed."""
        for note in self.papers:
            authors = f"{self.id}/Submission{note['number']}/Authors"
            note["readers"] = [self.id, *(f"{self.id}/{role}" for role in roles), authors]
            note["writers"] = [self.id, authors]
            note["signatures"] = [authors]

    def close(self) -> None:
        """The first deadline passes."""
        self.form["duedate"] = now() - 2 * HOUR
        self.form["expdate"] = now() - HOUR

    def open_paper_forms(
        self,
        name: str = "Full_Submission",
        papers: Sequence[Json] | None = None,
        *,
        authors: LaterAuthors = "editable",
        with_field: bool = True,
    ) -> None:
        """Close the first form, and give some papers or all a form of their own."""
        self.close()
        if name == "Full_Submission":
            template = {"value": f"{self.id}/-/{name}"}
            self.group["content"]["full_submission_invitation_id"] = template
        shape = self.shape if with_field else replace(self.shape, field=None)
        for note in self.papers if papers is None else papers:
            form = paper_form(note, name, shape, now() + 48 * HOUR, authors)
            self.world.invitations[form["id"]] = form

    def nominees(self, note: Json) -> list[str]:
        """The paper's current nominees."""
        value = note["content"].get(self.shape.field, {}).get("value", [])
        return [value] if isinstance(value, str) else list(value)

    def _byline(self, authors: Sequence[str]) -> Json:
        names = [author.strip("~0123456789").replace("_", " ") for author in authors]
        if self.shape.schema == "legacy":
            return {"authors": names, "authorids": list(authors)}
        uni = [{"name": "Uni", "domain": "uni.example", "country": "US"}]
        people = zip(names, authors, strict=True)
        return {"authors": [{"fullname": n, "username": u, "institutions": uni} for n, u in people]}

    def _store(self, note: Json, answers: Json) -> None:
        group = f"Submission{note['number']}/Authors"
        for key, value in answers.items():
            if value is None:
                note["content"].pop(key, None)
                continue
            note["content"][key] = {"value": value}
            if "readers" in self.form["edit"]["note"]["content"].get(key, {}):
                note["content"][key]["readers"] = [self.id, f"{self.id}/{group}"]
        for audience in ("readers", "writers"):
            note[audience] = [self.id, *authors_of(note)]
        self.appoint(group, authors_of(note))
        everyone = self.world.groups[f"{self.id}/Authors"]
        everyone["members"] = list(dict.fromkeys([*everyone["members"], *authors_of(note)]))
