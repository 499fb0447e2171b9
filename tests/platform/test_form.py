"""Reading an invitation: its references, its terms for an answer, and who may sign."""

from datetime import UTC, datetime

import pytest

from nominate_openreview.platform.form import Form, ValueRule
from nominate_openreview.platform.references import (
    References,
    could_be,
    fields_read_by,
    is_settled,
)
from nominate_openreview.platform.submissions import Submission
from nominate_openreview.sandbox.wire import HOUR, now
from tests.support import ADA, BO, CY

GROUP = "V/Submission7/Authors"
STORED = {
    "id": "paper",
    "number": 7,
    "invitations": ["V/-/Submission"],
    "content": {
        "authors": {"value": [{"username": ADA}, {"username": BO}, {"fullname": "No Id"}]},
        "venueid": {"value": "V/Submission"},
        "parent": {"value": "paper"},
    },
}
EDIT = {
    "signatures": [ADA],
    "readers": ["of the edit"],
    "note": {
        "id": "paper",
        "readers": ["of the note"],
        "content": {"authorids": {"value": [ADA, CY]}, "field": {"value": []}},
    },
}
REFERENCES, PAPER = References(EDIT, STORED), Submission(STORED)
PLACE = ("note", "content", "field", "value")


def rule(**param):
    return ValueRule({"param": param}, PLACE)


def form(edit=None, **more):
    return Form({"id": "V/-/Submission", "edit": edit} | more)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (7, 7),
        ("plain $5 {text}", "plain $5 {text}"),
        (["V", "${3/authorids/value}"], ["V", ADA, CY]),
        ("${2/authorids/value/1}", CY),
        ("${2/authorids/value/length}", 2),
        ("${4/value/length}", 0),
        (["${4/readers}", "${5/readers}"], ["of the note", "of the edit"]),
        ("${4/readers}", ["of the edit"]),
        ("${1/signatures}", [ADA]),
        ("${1/readers}", ["of the note"]),
        ("${4/authorids/value/0}", ADA),
        ("V/${4/signatures}/${{3/id}/number}", f"V/{ADA}/7"),
        ("${{3/id}/content/authors/value/length}", 3),
        (["${...{4/id}/content/authors/value/*/username}"], [ADA, BO]),
        ("${{{3/id}/content/parent/value}/number}", 7),
    ],
)
def test_a_reference_is_resolved(written, meant):
    resolved = REFERENCES.resolve(written, PLACE)
    assert resolved == meant
    assert is_settled(resolved)


@pytest.mark.parametrize(
    "reference",
    [
        "${3/missing}",
        "${3}",
        "${x/id}",
        "${3/id/deeper}",
        "${2/authorids/value/9}",
        "${{4/signatures/0}/number}",
        "${{3/id}/content/authors/value/*/email}",
    ],
)
def test_a_reference_that_leads_nowhere_could_be_anything_in_its_place(reference):
    bare, framed = REFERENCES.resolve([reference, f"V.{reference}/Authors"], PLACE)
    assert not is_settled(["V", bare])
    assert all(could_be(bare, value) for value in ("two\nlines", 7))
    assert could_be(framed, "V.7/Authors")
    assert not any(could_be(framed, value) for value in ("Vx7/Authors", "V.7/Authors/More"))


def test_several_values_cannot_stand_inside_a_text():
    assert not is_settled(REFERENCES.resolve("V/${2/authorids/value}", PLACE))


def test_only_references_into_the_edit_need_an_answer_sent():
    rules = ["${3/a/value}", {"x": "${...2/note/content/b/value/*/c}"}, "${{3/id}/content/d/value}"]
    assert fields_read_by(rules) == {"a", "b"}


@pytest.mark.parametrize(
    ("param", "good", "bad"),
    [
        ({"type": "string"}, ["a"], [["a"]]),
        ({"type": "profile{}"}, [[ADA]], [ADA]),
        ({"type": "json"}, [["a"], "a"], []),
        ({"regex": "b+$"}, ["abb"], ["ba"]),
        ({"regex": "^${{3/id}/number}"}, ["7a"], ["a7"]),
        ({"regex": r"\p{L}"}, ["1"], []),
        ({"regex": "[[:alpha:]]"}, ["1"], []),
        ({"regex": "a{99999999999}"}, ["1"], []),
        ({"regex": "${3/missing}"}, ["1"], []),
        ({"enum": ["No", "Yes (mostly)"]}, ["No", "Yes (mostly)"], ["Not yet", "no"]),
        ({"enum": ["~.*"]}, [ADA], ["a~b"]),
        ({"enum": ["^~", "example$"]}, [ADA, "a@b.example"], ["a~b"]),
        ({"enum": ["C (mostly"]}, ["anything"], []),
        ({"enum": [1, 2]}, [], ["1"]),
        ({"enum": ["${2/authorids/value}"]}, [CY], [BO]),
        ({"type": "string[]", "enum": ["${4/readers}"]}, [["of the note"]], [["of the edit"]]),
        ({"type": "string", "enum": ["${4/readers}"]}, ["of the edit"], ["of the note"]),
        ({"enum": ["V/${3/missing}"]}, ["V/a"], ["W/a"]),
        ({"items": [{"value": "a.*"}, {"prefix": "b."}]}, [["a.*", "bcd"]], [["ab"], ["cbc"]]),
        ({"items": [{"prefix": "V/${{4/id}/number}"}]}, [["V/7a"]], [["V/8"]]),
        ({"items": [{"inGroup": "V/Reviewers"}]}, [[ADA]], []),
        ({"minLength": 2, "maxLength": 3}, ["ab", "abc"], ["a", "abcd"]),
        ({"type": "string[]", "minItems": 2}, [["a", "b"]], [["a"]]),
        ({"type": "string[]", "maxItems": "${2/authorids/value/length}"}, [["a"] * 2], [["a"] * 3]),
        ({"type": "string[]", "minItems": "${3/missing}"}, [["a"]], []),
        ({"type": "string", "minItems": 2}, ["a"], []),
    ],
)
def test_an_answer_is_refused_only_where_the_server_surely_would(param, good, bad):
    answers = [*good, *bad]
    passing = [a for a in answers if rule(**param).objection(a, REFERENCES) is None]
    assert passing == good


def test_an_objection_names_the_fault():
    words = rule(type="string[]", enum=["a"], maxItems=2)
    objections = [words.objection(a, REFERENCES) for a in ("a", ["a"] * 3, ["a", "b" * 99])]
    assert objections == ["this kind of answer", "a list of 3", repr("b" * 60)]


@pytest.mark.parametrize(
    ("spec", "fixed", "asked", "mandatory"),
    [
        (None, None, False, False),
        ("text", "text", False, False),
        ("param", "param", False, False),
        ({"delete": True}, {"delete": True}, False, False),
        ({"param": {"type": "string", "const": "text"}}, "text", False, False),
        ({"param": "odd"}, None, False, False),
        ({"param": {"type": "string"}}, None, True, True),
        ({"param": {"optional": False}}, None, True, True),
        ({"param": {"optional": False, "deletable": True}}, None, True, True),
        ({"param": {"optional": True, "deletable": False}}, None, True, False),
        ({"param": {"deletable": True}}, None, True, False),
    ],
)
def test_a_field_is_fixed_optional_or_mandatory(spec, fixed, asked, mandatory):
    read = form({"note": {"content": {"field": {"value": spec, "description": "Why"}}}})
    field = read.questions["field"]
    assert field.fixed == fixed
    assert read.asks("field") == asked
    assert field.mandatory == mandatory
    assert field.key == "field"
    assert field.description == "Why"
    assert field.place == PLACE


def test_every_part_of_an_edit_has_its_rule():
    content = {"a": {"value": 3, "readers": 4}}
    rules = form({"readers": 1, "note": {"license": 2, "content": content}}).rules()
    assert [("/".join(each.place), each.fixed) for each in rules] == [
        ("readers", 1),
        ("note/license", 2),
        ("note/content/a/value", 3),
        ("note/content/a/readers", 4),
    ]


def test_a_field_takes_the_authors_as_stored():
    param = {"type": "string[]", "enum": ["${3/authors/value/*/username}"]}
    read = form({"note": {"content": {"field": {"value": {"param": param}}}}})
    assert [read.takes("field", who, PAPER) for who in (BO, CY)] == [True, False]


@pytest.mark.parametrize(
    ("spec", "signature"),
    [
        ({"param": {"items": [{"prefix": "~.*"}, {"value": GROUP}]}}, ADA),
        ({"param": {"items": [{"value": "V/Program_Chairs"}, {"value": GROUP}]}}, GROUP),
        ({"param": {"items": [{"value": "V/Submission${{2/note/id}/number}/Authors"}]}}, GROUP),
        ({"param": {"items": [{"value": "V/Submission${9/unknown}/Authors"}]}}, GROUP),
        ({"param": {"items": [{"value": "~.*"}, {"prefix": "V/Submission7/Reviewer_"}]}}, None),
        ({"param": {"enum": ["V", "~.*"]}}, ADA),
        ({"param": {"enum": ["V", "V/Program_Chairs"]}}, None),
        ({"param": {"regex": "~.*"}}, ADA),
        ({"param": {"const": [GROUP]}}, GROUP),
        (["V/Submission${2/note/number}/Authors"], GROUP),
        (["V/Submission${2/note/number}/Reviewers"], None),
        (None, None),
    ],
)
def test_who_signs(spec, signature):
    assert form({"signatures": spec}).signature(PAPER, ADA, GROUP) == signature


@pytest.mark.parametrize(
    ("target", "edits"),
    [
        ("paper", True),
        ("another", False),
        (None, False),
        ({"param": {"const": "paper"}}, True),
        ({"param": {"withVenueid": "V/Submission"}}, True),
        ({"param": {"withVenueid": ["V", "V/Submission"]}}, True),
        ({"param": {"withVenueid": "V"}}, False),
        ({"param": {"withInvitation": "V/-/Submission"}}, True),
        ({"param": {"withInvitation": "V/Submission7/-/Comment"}}, False),
    ],
)
def test_which_paper_a_form_edits(target, edits):
    assert form({"note": {"id": target}}).edits(PAPER) is edits


@pytest.mark.parametrize(
    ("hours", "is_open"),
    [
        ({}, True),
        ({"cdate": -1, "duedate": -1, "expdate": 1}, True),
        ({"cdate": 1}, False),
        ({"expdate": -1}, False),
        ({"ddate": -1}, False),
    ],
)
def test_when_a_form_is_open(hours, is_open):
    assert form(**{key: now() + h * HOUR for key, h in hours.items()}).is_open is is_open


def test_the_deadline_is_the_advertised_one():
    forms = form(duedate=1000, expdate=2000), form(expdate=2000)
    assert [each.deadline for each in forms] == [datetime.fromtimestamp(s, UTC) for s in (1, 2)]
    assert form().deadline is None
