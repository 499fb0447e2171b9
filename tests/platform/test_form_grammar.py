"""Forms drawn from the grammar of params, with the sandbox as the judge of each edit."""

from copy import deepcopy

from hypothesis import Phase, event, given, settings
from hypothesis import strategies as st

from nominate_openreview.platform.edit import UnsendableError, build_edit, new_label, side_effects
from nominate_openreview.platform.form import Form
from nominate_openreview.platform.submissions import Submission
from nominate_openreview.sandbox.conference import Conference
from nominate_openreview.sandbox.edits import post_edit
from nominate_openreview.sandbox.forms import LICENSE, Shape, question
from nominate_openreview.sandbox.wire import ApiError
from nominate_openreview.sandbox.world import World
from tests.support import ADA, BO, CY, FIELD, NO_RULES

GROUP = f"{NO_RULES}/Submission1/Authors"
NUMBERED = f"{NO_RULES}/Submission${{{{4/id}}/number}}/Authors"
PRIVATE, WIDER = [NO_RULES, GROUP], [NO_RULES, GROUP, f"{NO_RULES}/Reviewers"]


def own(key, climb=4):
    return f"${{...{{{climb}/id}}/content/{key}/value}}"


def params(key):
    """For each type: a stored answer, terms that it meets, and terms that it breaks."""
    word, words = "Kites (mostly)", ["kites", "clocks"]
    return [
        (
            "string",
            word,
            [
                {"regex": r"^\p{L}.+"},
                {"regex": "most"},
                {"enum": ["No", word]},
                {"enum": [{"value": word, "description": "Kites"}]},
                {"enum": ["C++ (", "Kit.*"]},
                {"enum": [own(key, 3)]},
                {"minLength": 14, "maxLength": 14},
            ],
            [{"regex": "^most"}, {"enum": ["Kites"]}, {"minLength": 15}, {"maxLength": 13}],
        ),
        (
            "string[]",
            words,
            [
                {"enum": ["kites", "c.*"]},
                {
                    "items": [
                        {"value": "kites", "optional": True},
                        {"prefix": "cl", "optional": True},
                    ]
                },
                {"enum": [own(key)]},
                {"minItems": f"${{{{3/id}}/content/{key}/value/length}}", "maxItems": 2},
            ],
            [
                {"enum": ["kites"]},
                {"items": [{"value": ".*", "optional": True}]},
                {"enum": ["${3/title/value}"]},
                {"minItems": "${{3/id}/content/authors/value/length}"},
                {"maxItems": 1},
                {"type": "string"},
            ],
        ),
        (
            "integer",
            0,
            [{"range": [0, 5]}, {"enum": [0, 1]}, {"minimum": 0, "maximum": 0}],
            [{"range": [1, 5]}, {"enum": [1]}, {"maximum": -1}, {"type": "boolean"}],
        ),
        ("boolean", False, [{"enum": [True, False]}], [{"enum": [{"value": True}]}]),
        (
            "object{}",
            [{"name": "Uni"}],
            [
                {"properties": {"name": question("string", regex="U")["value"]}},
                {"properties": {"name": {"param": {"enum": [own(key, 5)[:-1] + "/*/name}"]}}}},
            ],
            [{"properties": {"name": {"param": {"enum": ["Lab"]}}}}],
        ),
    ]


class Draft:
    """A venue with one paper, and a form that is valid until a flaw is drawn."""

    def __init__(self, draw):
        self.draw, self.flawed = draw, False
        self.world = World()
        self.ada = self.world.add_person("Ada Quill")
        schema = self.pick(["unified", "legacy"])
        holds = self.pick(["authors", "one author", "profiles", "anyone"])
        self.venue = Conference(self.world, NO_RULES, Shape(schema, FIELD, holds))
        self.note = self.venue.submit("Kites", [CY, BO, ADA], self.pick([[CY], []]))
        later = [None, None, "editable", "locked", "absent"]
        if authors := self.pick(later + ["institutions"] * (schema == "unified")):
            self.venue.open_paper_forms(authors=authors)
        self.form = list(self.world.invitations.values())[-1]
        self.rules = self.form["edit"]["note"]
        self.vary_note(later=bool(authors))
        for number in range(draw(st.integers(0, 3))):
            self.add_field(f"extra_{number}")

    def pick(self, sound, flaws=()):
        if flaws and self.draw(st.integers(0, 11)) == 7:
            self.flawed = True
            return deepcopy(self.draw(st.sampled_from(flaws)))
        return deepcopy(self.draw(st.sampled_from(sound)))

    def vary_note(self, later):
        signer = f"{NO_RULES}/Submission${{2/note/number}}/Authors" if later else "~.*"
        self.form["edit"]["signatures"] = self.pick(
            [
                self.form["edit"]["signatures"],
                {"param": {"enum": [NO_RULES, signer]}},
                {"param": {"regex": "Authors$" if later else "~.*"}},
                [GROUP],
            ]
        )
        self.rules["license"] = self.pick(
            [LICENSE, {"param": {"const": LICENSE}}, {"param": {"enum": ["CC0", "CC BY.*"]}}],
            ["CC0", {"param": {"enum": ["CC0"]}}],
        )
        if self.pick([False, True]):
            self.venue.release(*self.pick([[]], [["Reviewers"]]))
        if self.pick([False, True]):
            own_group = f"{NO_RULES}/Submission${{2/number}}/Authors"
            self.rules["readers"] = self.pick(
                [[own_group, NO_RULES], {"param": {"regex": ".*"}}, ["${{2/id}/readers}"]],
                [["everyone"], WIDER, [NO_RULES, "${3/signatures}", CY]],
            )
        label = self.pick(["Conference Submission", "Renamed ${{3/id}/number}"])
        self.rules["content"]["venue"] = {"value": {"param": {"const": label, "hidden": True}}}

    def add_field(self, key):
        kind, answer, met, broken = self.pick(params(key))
        presence = self.pick([{}, {"optional": False}, {"optional": True}, {"deletable": True}])
        field = {"value": {"param": {"type": kind} | presence | self.pick([{}, *met], broken)}}
        if self.pick([False, False, True]):
            constant = self.pick([answer, own(key, 3)], ["something else", {"delete": True}])
            field["value"] = self.pick([constant, {"param": {"type": kind, "const": constant}}])
        self.note["content"][key] = {"value": answer}
        if self.pick([False, True]):
            self.note["content"][key]["readers"] = self.pick([PRIVATE], [WIDER])
            field["readers"] = self.pick(
                [[NO_RULES, NUMBERED], {"param": {"const": PRIVATE}}, {"param": {"regex": ".*"}}],
                [["everyone"], [NO_RULES], {"param": {"const": {"delete": True}}}],
            )
            if "regex" in str(field["readers"]):
                field["value"] = question(kind)["value"]
        self.rules["content"][key] = field


def substance(note):
    """A note without its nomination, label and bookkeeping, and with its audiences as people."""

    def people(audience):
        return {who for entry in audience for who in ([ADA, BO, CY] if entry == GROUP else [entry])}

    kept = {k: v for k, v in note.items() if k not in ("tmdate", "signatures", "invitations")}
    content = {k: v for k, v in note["content"].items() if k not in (FIELD, "venue")}
    return kept | {"content": content} | {k: people(note[k]) for k in ("readers", "writers")}


@settings(max_examples=400, phases=[Phase.generate, Phase.shrink])
@given(st.data())
def test_an_edit_changes_only_the_nomination_or_is_not_sent(data):
    draft = Draft(data.draw)
    form, before = Form(deepcopy(draft.form)), Submission(deepcopy(draft.note))
    resend = draft.pick([(), ("extra_0", "extra_1")])
    try:
        edit = build_edit(form, form.signature(before, ADA, GROUP), before, FIELD, BO, resend)
    except UnsendableError:
        event("not sent")
        assert draft.flawed, "a valid form was refused"
        return
    event("sent")
    assert "ready_for_LLM_feedback" not in edit["note"]["content"]
    try:
        post_edit(draft.world, draft.ada, edit)
    except ApiError:
        event("a stored value was refused")
        assert draft.flawed, "the server refused the edit for a valid form"
        assert draft.note == before.note
        return
    after = Submission(draft.note)
    assert draft.venue.nominees(draft.note) == [BO]
    assert substance(after.note) == substance(before.note)
    assert after.value("venue") == (new_label(form, before) or before.value("venue"))
    assert side_effects(before, after, form, FIELD) == []
