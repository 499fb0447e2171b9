"""Submission forms, in the shapes that venues use."""

from dataclasses import dataclass
from typing import Any, Literal

from nominate_openreview.sandbox.wire import HOUR, Json

NOT_EXEMPT = "We do not need an exemption."
EXEMPTIONS = (
    "We want an exemption because all authors are unqualified.",
    "We want an exemption because all qualified authors serve as ACs or other chairs.",
    "We want an exemption because all qualified authors are on leave.",
)
LICENSE = "CC BY 4.0"

LaterAuthors = Literal["editable", "locked", "absent"]


@dataclass(frozen=True)
class Shape:
    """How one venue's form differs from another's. The default is like that of ICLR 2027."""

    schema: Literal["unified", "legacy"] = "unified"
    field: str | None = "reciprocal_reviewing_author"
    holds: Literal["authors", "one author", "profiles"] = "authors"
    optional: bool = False

    @property
    def author_path(self) -> str:
        """Where the author ids stand in a note's content."""
        return "authors/value/*/username" if self.schema == "unified" else "authorids/value"


def question(kind: str, **rules: Any) -> Json:
    """One field of a form."""
    return {"value": {"param": {"type": kind, **rules}}}


def submission_form(venue: str, shape: Shape, deadline: int) -> Json:
    """The invitation through which papers are created and, until the deadline, edited."""
    removable = {"param": {"range": [0, 9999999999999], "optional": True, "deletable": True}}
    audience = [venue, f"${{2/note/content/{shape.author_path}}}"]
    note_audience = [venue, f"${{2/content/{shape.author_path}}}"]
    constants = {
        "venue": {"value": {"param": {"const": "Conference Submission", "hidden": True}}},
        "venueid": {"value": {"param": {"const": f"{venue}/Submission", "hidden": True}}},
    }
    return _invitation(f"{venue}/-/Submission", venue, deadline) | {
        "invitees": ["~"],
        "readers": ["everyone"],
        "humanVerificationRequired": {"limit": 15, "windowMs": HOUR},
        "edit": {
            "signatures": _signatures(venue, {"prefix": "~.*", "optional": True}),
            "readers": audience,
            "writers": audience,
            "ddate": removable,
            "note": {
                "id": {"param": {"withVenueid": f"{venue}/Submission", "optional": True}},
                "ddate": removable,
                "signatures": ["${3/signatures}"],
                "readers": note_audience,
                "writers": note_audience,
                "license": {"param": {"enum": [{"value": LICENSE, "description": LICENSE}]}},
                "content": _content(venue, shape) | constants,
            },
        },
    }


def paper_form(
    note: Json, name: str, shape: Shape, deadline: int, authors: LaterAuthors = "editable"
) -> Json:
    """A later invitation for one paper, signed by its authors' group."""
    venue = note["domain"]
    paper = f"{venue}/Submission{note['number']}"
    content = _content(venue, shape)
    for key in content.keys() & {"authors", "authorids"}:
        if authors == "locked":
            content[key] = {"value": list(note["content"][key]["value"])}
        elif authors == "absent":
            del content[key]
    audience = [venue, f"{paper}/Authors"]
    return _invitation(f"{paper}/-/{name}", venue, deadline) | {
        "invitations": [f"{venue}/-/{name}"],
        "invitees": audience,
        "readers": audience,
        "edit": {
            "signatures": _signatures(venue, {"value": f"{paper}/Authors", "optional": True}),
            "readers": audience,
            "writers": audience,
            "note": {"id": note["id"], "content": content},
        },
    }


def _invitation(name: str, venue: str, deadline: int) -> Json:
    return {
        "id": name,
        "domain": venue,
        "invitations": [f"{venue}/-/Edit"],
        "cdate": deadline - 2000 * HOUR,
        "duedate": deadline,
        "expdate": deadline + HOUR // 2,
    }


def _signatures(venue: str, authors: Json) -> Json:
    return {"param": {"items": [authors, {"value": f"{venue}/Program_Chairs", "optional": True}]}}


def _content(venue: str, shape: Shape) -> Json:
    optional = {"optional": True, "deletable": True}
    tick = [{"value": True, "description": "Yes"}]
    content = {
        "title": question("string", regex="^.{1,250}$"),
        **_author_questions(shape),
        "keywords": question("string[]", regex=".+"),
        "TLDR": question("string", maxLength=250, **optional),
        "abstract": question("string", maxLength=5000, markdown=True),
        "pdf": question("file", extensions=["pdf"], optional=True),
        "primary_area": question("string", enum=["optimization", "learning theory"]),
        "code_of_ethics": question("boolean", enum=tick),
        "ready_for_LLM_feedback": question("string", enum=["The PDF is ready."], **optional),
    }
    if shape.field is None:
        return content
    private = {"readers": [venue, f"{venue}/Submission${{{{4/id}}/number}}/Authors"]}
    return content | {
        shape.field: _nomination(shape, optional if shape.optional else {}) | private,
        "recent_qualifying_paper": question("boolean", enum=tick, **optional) | private,
        "reciprocal_reviewing_exemption": question("string", enum=[NOT_EXEMPT, *EXEMPTIONS])
        | private,
    }


def _author_questions(shape: Shape) -> Json:
    if shape.schema == "legacy":
        return {
            "authors": question("string[]", regex=".+"),
            "authorids": question("profile{}", regex=r"^~\S+$|^\S+@\S+$"),
        }
    properties = {
        "fullname": question("string")["value"],
        "username": question("string", regex=r"^~\S+$|^\S+@\S+$")["value"],
        "institutions": question("object{}", optional=True)["value"],
    }
    return {"authors": question("author{}", properties=properties)}


def _nomination(shape: Shape, rules: Json) -> Json:
    if shape.holds == "profiles":
        return question("profile[]", regex="~.*", **rules)
    kind = "string[]" if shape.holds == "authors" else "string"
    return question(kind, enum=[f"${{3/{shape.author_path}}}"], **rules)
