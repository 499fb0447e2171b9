"""Submission forms, in the shapes that venues use."""

from copy import deepcopy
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
EXEMPTION_DESCRIPTION = "Ask for an exemption only if no author can review."
NOT_A_RESUBMISSION = "This is not a resubmission"
REASSIGNMENTS = ("reassignment_request_area_chair", "reassignment_request_reviewers")
RESUBMISSION_SCRIPT = "vet_resubmission"

LaterAuthors = Literal["editable", "institutions", "locked", "absent"]
"""What a later form lets authors do to the author list: anything, change institutions, reorder,
or nothing."""

_ID = r"^~\S+$|^\S+@\S+$"
_OPTIONAL = {"optional": True, "deletable": True}


@dataclass(frozen=True)
class Shape:
    """How one venue's form differs from another's. The default is like that of ICLR 2027."""

    schema: Literal["unified", "legacy"] = "unified"
    field: str | None = "reciprocal_reviewing_author"
    holds: Literal["authors", "one author", "profiles", "anyone"] = "authors"
    optional: bool = False
    fixed_license: str | None = None
    """Imposed by every edit. Without one, the authors choose."""
    resubmissions: bool = False
    """The form asks about an earlier version, has a script for that, and offers no exemption."""
    description: str = "Name the person who will review on behalf of this paper."

    @property
    def author_path(self) -> str:
        """Where the author ids stand in a note's content."""
        return "authors/value/*/username" if self.schema == "unified" else "authorids/value"


ARR = Shape("legacy", "service_contributor", "anyone", fixed_license=LICENSE, resubmissions=True)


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
    return _invitation(f"{venue}/-/Submission", venue, shape, deadline) | {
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
                "license": _license(shape),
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
            content[key] = {"value": deepcopy(note["content"][key]["value"])}
        elif authors == "absent":
            del content[key]
    if authors == "institutions":
        _keep_the_people(content["authors"]["value"]["param"])
    if authors == "absent" and shape.field and shape.holds in ("authors", "one author"):
        climb = 4 if shape.holds == "authors" else 3
        stored = f"${{...{{{climb}/id}}/content/{shape.author_path}}}"
        content[shape.field]["value"]["param"]["enum"] = [stored]
    audience = [venue, f"{paper}/Authors"]
    return _invitation(f"{paper}/-/{name}", venue, shape, deadline) | {
        "invitations": [f"{venue}/-/{name}"],
        "invitees": audience,
        "readers": audience,
        "edit": {
            "signatures": _signatures(venue, {"value": f"{paper}/Authors", "optional": True}),
            "readers": audience,
            "writers": audience,
            "note": {"id": note["id"], "license": _license(shape), "content": content},
        },
    }


def _keep_the_people(param: Json) -> None:
    """Only the unified schema has institutions."""
    param["minItems"] = param["maxItems"] = "${{3/id}/content/authors/value/length}"
    for key in ("fullname", "username"):
        stored = f"${{...{{5/id}}/content/authors/value/*/{key}}}"
        param["properties"][key] = question("string", enum=[stored])["value"]


def _license(shape: Shape) -> Any:
    return shape.fixed_license or {"param": {"enum": [{"value": LICENSE, "description": LICENSE}]}}


def _invitation(name: str, venue: str, shape: Shape, deadline: int) -> Json:
    script = {"preprocess": RESUBMISSION_SCRIPT} if shape.resubmissions else {}
    return script | {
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
    tick = [{"value": True, "description": "Yes"}]
    content = {
        "title": question("string", regex="^.{1,250}$"),
        **_author_questions(shape),
        "keywords": question("string[]", regex=".+"),
        "TLDR": question("string", maxLength=250, **_OPTIONAL),
        "abstract": question("string", maxLength=5000, markdown=True),
        "pdf": question("file", extensions=["pdf"], optional=True),
        "primary_area": question("string", enum=["optimization", "learning theory"]),
        "code_of_ethics": question("boolean", enum=tick),
        "ready_for_LLM_feedback": question("string", enum=["The PDF is ready."], **_OPTIONAL),
    }
    if shape.resubmissions:
        content["previous_URL"] = question("string", regex=r"^https://\S+\?id=\w+$", optional=True)
        for key in REASSIGNMENTS:
            content[key] = question("string", enum=["Yes", "No", NOT_A_RESUBMISSION])
    if shape.field is None:
        return content
    private = {shape.field: _nomination(shape) | {"description": shape.description}}
    if not shape.resubmissions:
        exemption = question("string", enum=[NOT_EXEMPT, *EXEMPTIONS])
        private["recent_qualifying_paper"] = question("boolean", enum=tick, **_OPTIONAL)
        private["reciprocal_reviewing_exemption"] = exemption | {
            "description": EXEMPTION_DESCRIPTION
        }
    authors = f"{venue}/Submission${{{{4/id}}/number}}/Authors"
    return content | {key: field | {"readers": [venue, authors]} for key, field in private.items()}


def _author_questions(shape: Shape) -> Json:
    if shape.schema == "legacy":
        return {
            "authors": question("string[]", regex=".+"),
            "authorids": question("profile{}", regex=_ID),
        }
    institution = {key: question("string")["value"] for key in ("name", "domain", "country")}
    properties = {
        "fullname": question("string")["value"],
        "username": question("string", regex=_ID)["value"],
        "institutions": question("object{}", optional=True, properties=institution)["value"],
    }
    return {"authors": question("author{}", properties=properties)}


def _nomination(shape: Shape) -> Json:
    rules = _OPTIONAL if shape.optional else {}
    if shape.holds == "anyone":
        return question("profile{}", regex=_ID, **rules)
    if shape.holds == "profiles":
        return question("profile[]", regex="~.*", **rules)
    kind, climb = ("string[]", 3) if shape.holds == "authors" else ("string", 2)
    return question(kind, enum=[f"${{{climb}/{shape.author_path}}}"], **rules)
