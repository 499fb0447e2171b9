"""Building an edit, foreseeing its effects, and the last guard before it is sent. No HTTP."""

from contextlib import contextmanager
from copy import deepcopy
from types import SimpleNamespace

import pytest

from nominate_openreview.core.consent import Change, Proposal, obtain
from nominate_openreview.core.errors import InternalError, PlatformError
from nominate_openreview.platform.edit import (
    UnsendableError,
    build_edit,
    new_label,
    overwritten,
    side_effects,
    unsent_answers,
)
from nominate_openreview.platform.form import Form
from nominate_openreview.platform.submissions import Submission
from nominate_openreview.platform.write import post_edit
from nominate_openreview.sandbox.forms import question
from tests.support import ADA, BO, CY

GROUP = "V.cc/Submission7/Authors"
PRIVATE, BY_NAME = ["V.cc", GROUP], ["V.cc", ADA, BO]
DELETION = {"delete": True}
ASKED = {"param": {"regex": ".*"}}


class Case:
    """A small form and its paper. A change is a path, such as `note.license`, and a value."""

    def __init__(self, changes=()):
        answers = {
            "title": "Kites",
            "authorids": [ADA, BO],
            "nominee": [ADA],
            "TLDR": "Short.",
            "venue": "Label",
        }
        self.note = {
            "id": "paper",
            "forum": "paper",
            "number": 7,
            "domain": "V.cc",
            "license": "CC BY",
            "signatures": [BO],
            "readers": [*BY_NAME],
            "writers": [*BY_NAME],
            "tmdate": 1000,
            "content": {key: {"value": value} for key, value in answers.items()},
        }
        content = {
            "title": question("string", maxLength=9),
            "authorids": question("profile{}"),
            "nominee": question("string[]", enum=["${3/authorids/value}"]),
            "TLDR": question("string", optional=True, fieldName="TL;DR"),
            "venue": question("string", const="Label", hidden=True),
        }
        self.form = {
            "id": {"param": {"withVenueid": "V.cc/Submission"}},
            "signatures": ["${3/signatures}"],
            "readers": ["V.cc", "${2/content/authorids/value}"],
            "content": content,
        }
        self.edit = {"note": self.form}
        change(vars(self), changes)
        self.paper = Submission(self.note)
        self.read = Form({"id": "V.cc/-/Submission", "edit": self.edit})

    def build(self, new=BO, field="nominee", resend=()):
        return build_edit(self.read, ADA, self.paper, field, new, resend)

    def sent(self, **options):
        return self.build(**options)["note"]["content"]


def change(data, changes):
    for path, value in dict(changes).items():
        *parents, last = path.split(".")
        place = data
        for key in parents:
            place = place.setdefault(key, {})
        place[last] = deepcopy(value)
    return data


def test_an_edit_holds_the_mandatory_answers_and_the_nominee():
    case = Case()
    untouched = deepcopy(case.note)
    content = {"title": "Kites", "authorids": [ADA, BO], "nominee": [BO]}
    assert case.build() == {
        "invitation": "V.cc/-/Submission",
        "signatures": [ADA],
        "note": {"id": "paper", "content": {k: {"value": v} for k, v in content.items()}},
    }
    assert case.note == untouched


def test_an_optional_answer_goes_back_when_named_and_stored():
    case = Case({"form.content.link": question("string", optional=True)})
    assert case.sent(resend=["TLDR", "link", "venue", "other"]).keys() - case.sent() == {"TLDR"}


@pytest.mark.parametrize(
    ("changes", "goes"),
    [
        ({"form.content.title.value.param.enum": ["Kites", "${2/TLDR/value}"]}, True),
        ({"form.content.copy.value": "${2/TLDR/value}", "note.content.copy.value": "Short."}, True),
        (
            {"form.content.nominee": question("string", optional=True, regex="~|${2/TLDR/value}")},
            True,
        ),
        (
            {"form.content.other": question("string", optional=True, enum=["${2/TLDR/value}"])},
            False,
        ),
    ],
)
def test_an_optional_answer_goes_back_when_a_rule_in_force_reads_it(changes, goes):
    assert ("TLDR" in Case(changes).sent()) is goes


@pytest.mark.parametrize(
    "rule",
    [
        {"param": {"type": "profile{}", "optional": True}},
        [BO, ADA],
        {"param": {"const": ["${{4/id}/content/authorids/value}"]}},
        ["${{4/id}/content/authorids/value}"],
        ["${{4/domain}/authors}"],
    ],
)
def test_the_authors_go_back_in_their_stored_order(rule):
    assert Case({"form.content.authorids.value": rule}).sent()["authorids"] == {"value": [ADA, BO]}


@pytest.mark.parametrize(
    ("rule", "new", "value"),
    [
        (question("profile"), BO, BO),
        (question("profile"), [BO], BO),
        ({"value": {"param": {"items": [{"prefix": "~"}]}}}, BO, [BO]),
        (question("profile[]"), [BO, CY], [BO, CY]),
        (question("profile[]", deletable=True), None, DELETION),
        (question("profile[]", deletable=True), [], []),
    ],
)
def test_the_nomination_takes_the_fields_shape(rule, new, value):
    assert Case({"form.content.nominee": rule}).sent(new=new)["nominee"] == {"value": value}


@pytest.mark.parametrize("title", ["Far too long", "", 7, ["Kites"]])
def test_a_stored_answer_goes_back_whatever_the_form_says_of_it(title):
    assert Case({"note.content.title.value": title}).sent()["title"] == {"value": title}


def test_a_stored_licence_goes_back_whatever_the_form_says_of_it():
    edit = Case({"form.license": {"param": {"enum": ["CC0"]}}}).build()
    assert edit["note"]["license"] == "CC BY"


def test_what_the_form_leaves_to_the_author_goes_back_as_stored():
    asked = dict.fromkeys(["form.license", "form.readers", "form.content.title.readers"], ASKED)
    optional = {"form.writers": {"param": {"optional": True}}}
    note = Case(asked | optional | {"note.content.title.readers": PRIVATE}).build()["note"]
    assert note.pop("content")["title"] == {"value": "Kites", "readers": PRIVATE}
    assert note == {"id": "paper", "license": "CC BY", "readers": BY_NAME}


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({"edit.replacement": True}, {}, "replaces the whole paper"),
        ({}, {"field": "title"}, "title cannot hold a nominee"),
        ({}, {"new": None}, "be emptied again"),
        ({}, {"new": CY}, f"does not accept '{CY}' for nominee"),
        ({"form.content.nominee": question("profile")}, {"new": [BO, CY]}, "kind of answer"),
        ({"note.content.title.value": None}, {}, "mandatory field title"),
        ({}, {"new": []}, "mandatory field nominee"),
        ({"form.license": ASKED, "note.license": None}, {}, "mandatory field license"),
        ({"form.content.title.readers": ASKED}, {}, "who may read title"),
        ({"form.content.authorids.value": [ADA, CY]}, {}, "locked author list"),
        ({"form.content.authorids.value": [ADA, "${{4/id}/signatures}", CY]}, {}, "locked author"),
        (
            {
                "form.content.authors.value": [{"username": CY}],
                "note.content.authors.value": [{"username": BO}],
            },
            {},
            "locked author list",
        ),
    ],
)
def test_an_edit_that_cannot_pass_is_not_built(changes, options, words):
    with pytest.raises(UnsendableError, match=words):
        Case(changes).build(**options)


SHOWN = {"note.readers": [*PRIVATE, "V.cc/Reviewers"], "note.signatures": [GROUP]}


@pytest.mark.parametrize(
    ("changes", "effect"),
    [
        ({"form.license": "CC0"}, "the licence (from 'CC BY' to 'CC0')"),
        ({"form.license": "CC0", "note.license": None}, "the licence (from nothing to 'CC0')"),
        ({"form.ddate": 5}, "ddate"),
        ({"form.pdate": 5, "form.odate": 5}, "pdate; odate"),
        (SHOWN, "who can read the paper (V.cc/Reviewers would lose access)"),
        (
            {"form.readers": [GROUP, "everyone"]},
            "who can read the paper (everyone would gain access, and V.cc would lose access)",
        ),
        (
            {"form.readers": ["V.cc", "V.cc/Submission17/Authors", ADA, BO]},
            "who can read the paper (V.cc/Submission17/Authors would gain access)",
        ),
        (
            {"form.readers": [*BY_NAME, "W.cc/Submission7/Authors"]},
            "who can read the paper (W.cc/Submission7/Authors would gain access)",
        ),
        (
            {"form.readers": ["${2/unknown}", "everyone"]},
            "who can read the paper (everyone would gain access)",
        ),
        (
            SHOWN | {"form.readers": ["V.cc", "V.cc/Submission${2/unknown}/Authors"]},
            "who can read the paper (V.cc/Reviewers would lose access)",
        ),
        (
            {"form.writers": [*BY_NAME, "Eve@uni.example"]},
            "who can edit the paper (eve@uni.example would gain access)",
        ),
        ({"form.writers": ["V.cc", ADA]}, f"who can edit the paper ({BO} would lose access)"),
        (
            {"form.nonreaders": [CY], "note.nonreaders": [GROUP]},
            f"who is kept from the paper ({ADA} and {BO} would gain access, and {CY} would lose "
            "access)",
        ),
        (
            SHOWN | {"form.readers": ["${{2/id}/readers}"]},
            "the paper's signature (its readers would see your name)",
        ),
        ({"form.content.title.value": "x" * 99}, f"title (from 'Kites' to '{'x' * 60}')"),
        ({"form.content.title.value": "On ${x}"}, "title (from 'Kites' to 'another value')"),
        ({"form.content.TLDR.value": DELETION}, "TLDR (from 'Short.' to nothing)"),
        ({"form.content.venue.value": DELETION}, "venue (from 'Label' to nothing)"),
        ({"form.content.track.value": "${3/forum}"}, "track (from nothing to 'paper')"),
        ({"form.content.track.value": "Label"}, "track (from nothing to 'Label')"),
        (
            {"form.content.track": {"value": "A", "readers": ["everyone"]}},
            "track (from nothing to 'A')",
        ),
        ({"form.content.track": {"value": "A", "readers": PRIVATE}}, "track (from nothing to 'A')"),
        (
            {"form.content.TLDR": {"value": "A", "readers": ["V.cc"]}},
            "TLDR (from 'Short.' to 'A')",
        ),
        (
            {"form.content.tags.value": ["b", "a"], "note.content.tags.value": ["a", "b"]},
            """tags (from "['a', 'b']" to "['b', 'a']")""",
        ),
        (
            {"form.content.TLDR.readers": ["V.cc"]},
            f"who can read TLDR ({ADA} and {BO} would lose access)",
        ),
        (
            {"form.content.nominee.readers": PRIVATE, "note.content.nominee.readers": [GROUP]},
            "who can read nominee (V.cc would gain access)",
        ),
        (
            {"form.content.title.readers": DELETION, "note.content.title.readers": PRIVATE},
            "who can read title (every reader of the paper would gain access)",
        ),
        (
            {"form.content.title.readers": ["${4/writers}"], "form.writers": ["${2/readers}", CY]},
            f"who can edit the paper ({CY} would gain access); who can read title ({CY} would "
            "gain access)",
        ),
        (
            {"form.writers": ["${2/content/title/readers}"], "form.content.title.readers": [ADA]},
            f"who can edit the paper (V.cc and {BO} would lose access); who can read title (V.cc "
            f"and {BO} would lose access)",
        ),
    ],
)
def test_what_else_would_change_is_named(changes, effect):
    with pytest.raises(UnsendableError) as refusal:
        Case(changes).build()
    assert str(refusal.value) == f"this form would also change {effect}"


@pytest.mark.parametrize(
    "changes",
    [
        {"edit.replacement": False},
        {"form.license": "CC BY"},
        {"form.license": "CC ${1/unknown}"},
        {"form.content.tags.value": ["a", "${4/unknown}"], "note.content.tags.value": ["a", "b"]},
        {"form.content.venue.value": "New"},
        {"form.content.paperhash.value": "new"},
        {"form.content.note": {"value": "Chairs only", "readers": ["V.cc"]}},
        {"form.content.unanswered": question("string", optional=True) | {"readers": [CY, ADA]}},
        {"form.content.title.readers": PRIVATE},
        {"form.content.nominee.readers": [GROUP], "note.content.nominee": None},
        {"note.readers": PRIVATE, "note.signatures": [GROUP]},
        {"form.readers": ["V.cc", "V.cc/Submission${2/number}/Authors"]},
        {"form.readers": ["V.cc", "${2/unknown}"]},
        {"form.readers": ["Eve@Uni.example"], "note.readers": ["eve@uni.example"]},
        {"form.readers": ["everyone"], "note.readers": ["everyone"]},
        SHOWN | {"form.readers": ["${{2/id}/readers}"], "form.signatures": [GROUP]},
    ],
)
def test_what_changes_nothing_for_anyone_is_no_obstacle(changes):
    assert Case(changes).sent()["nominee"] == {"value": [BO]}


@pytest.mark.parametrize(
    ("rule", "label"),
    [
        ("Label", None),
        ("New", "New"),
        ("Paper ${{3/id}/number}", "Paper 7"),
        ("${3/unknown}", None),
        (ASKED, None),
    ],
)
def test_the_new_label(rule, label):
    case = Case({"form.content.venue.value": rule})
    assert new_label(case.read, case.paper) == label


@pytest.mark.parametrize(
    ("changes", "effects"),
    [
        ({"content.nominee.value": [BO], "tmdate": 2000, "content._bibtex.value": "@"}, []),
        ({"content.venue.value": "New"}, []),
        ({"content.venue.value": "Withdrawn"}, ["venue"]),
        ({"content.title.value": "New", "license": "CC0"}, ["the licence", "title"]),
        ({"readers": ["everyone"], "number": 8}, ["number", "who can read the paper"]),
        ({"content": {}}, ["TLDR", "authorids", "title", "venue"]),
        ({"content._bibtex.value": "@", "content.new.value": 1}, ["new"]),
    ],
)
def test_what_did_change_is_judged_as_it_was_foreseen(changes, effects):
    case = Case({"form.content.venue.value": "New"})
    after = Submission(change(deepcopy(case.note), changes))
    assert side_effects(case.paper, after, case.read, "nominee") == effects


@pytest.mark.parametrize(
    ("words", "keys"),
    [
        ("You asked for reassignment with no previous URL. Please enter one", ["previous_URL"]),
        ("PREVIOUS_URL and the pdf are missing", ["pdf", "previous_URL"]),
        ("Where is the changes PDF?", ["changes_PDF"]),
        ("Missing: previous_URL, pdf", ["pdf", "previous_URL"]),
        ("Give a TL;DR and a data link", ["TLDR", "dataLink"]),
        ("Give a previous changes PDF URL", ["changes_PDF"]),
        ("No pdfs, title, venue or software, please", []),
        ("", []),
    ],
)
def test_a_refusal_names_the_answers_that_stayed_behind(words, keys):
    stored = ["pdf", "previous_URL", "changes_PDF", "dataLink", "_"]
    optional = question("string", optional=True)
    case = Case(
        {f"form.content.{key}": optional for key in (*stored, "software")}
        | {f"note.content.{key}.value": "x" for key in stored}
    )
    assert unsent_answers(words, case.read, case.paper, case.build()) == keys


def crossing(at, edit="theirs", **answers):
    content = {key: {"value": value} for key, value in answers.items()}
    return {"id": edit, "tcdate": at, "note": {"content": content}}


def with_history(*edits):
    def get(path, query):
        assert path == "/notes/edits"
        assert query == {"note.id": "paper"}
        if not edits:
            raise PlatformError("No history today.")
        return edits

    return SimpleNamespace(get=get)


@pytest.mark.parametrize(
    ("history", "undone"),
    [
        ([crossing(1001, title="Theirs"), crossing(2000, nominee=[CY])], ["title", "nominee"]),
        ([crossing(at, title="Theirs") for at in (1000, 2001, None)], []),
        ([crossing(1500, "ours", title="Theirs")], []),
        ([crossing(1500, TLDR="Theirs", nominee=[BO]), crossing(1600, nominee=[ADA])], []),
        ([], []),
    ],
)
def test_an_edit_that_crossed_ours_is_found(history, undone):
    case, reply = Case(), {"id": "ours", "tcdate": 2000}
    assert overwritten(with_history(*history), case.paper, case.build(), reply) == undone


@pytest.mark.parametrize(("read", "written"), [(None, 2000), (1000, None)])
def test_without_both_times_no_crossing_is_claimed(read, written):
    case, client = Case({"note.tmdate": read}), with_history(crossing(1500, title="Theirs"))
    assert overwritten(client, case.paper, case.build(), {"tcdate": written}) == []


class Line:
    """Stands in for a client, and notes what is sent under which permit."""

    def __init__(self, url="here", account=ADA):
        self.server, self.account, self.transport = SimpleNamespace(url=url), account, self
        self.permit, self.sent = None, []

    @contextmanager
    def permitting(self, edit):
        self.permit = edit
        yield
        self.permit = None

    def request(self, method, path, json):
        self.sent.append((method, path, json, self.permit))
        return {"id": "reply"}


def post(line, case, edit, answer=True, paper="paper"):
    agreed = Change(paper=paper, label="#7", title="", field="nominee", old=(ADA,), new=(BO,))
    proposal = Proposal(action="apply", server="here", account=ADA, venue="V.cc", changes=(agreed,))
    return post_edit(line, obtain(proposal, lambda _: answer), agreed, case.paper, edit)


def test_an_agreed_edit_is_sent_once_under_its_permit():
    asked = dict.fromkeys(["form.license", "form.content.title.readers"], ASKED)
    line, case = Line(), Case(asked | {"note.content.title.readers": PRIVATE})
    edit = case.build()
    assert post(line, case, edit) == {"id": "reply"}
    assert line.sent == [("POST", "/notes/edits", edit, edit)]


@pytest.mark.parametrize(
    ("login", "answer"), [({}, False), ({"url": "there"}, True), ({"account": BO}, True)]
)
def test_an_edit_without_consent_is_blocked(login, answer):
    line, case = Line(**login), Case()
    with pytest.raises(InternalError, match="nobody consented"):
        post(line, case, case.build(), answer)
    assert line.sent == []


@pytest.mark.parametrize(
    ("changes", "paper"),
    [
        ({"replacement": True}, "paper"),
        ({"note.id": None}, "paper"),
        ({"note.id": "other"}, "other"),
        ({}, "other"),
        ({"note.license": "CC0"}, "paper"),
        ({"note.readers": ["everyone"]}, "paper"),
        ({"note.ddate": None}, "paper"),
        ({"note.content.title.value": "Other"}, "paper"),
        ({"note.content.title.readers": ["everyone"]}, "paper"),
        ({"note.content.nominee.value": [CY]}, "paper"),
        ({"note.content": {"title": {"value": "Kites"}}}, "paper"),
    ],
)
def test_an_edit_other_than_the_agreed_one_is_blocked(changes, paper):
    line, case = Line(), Case()
    with pytest.raises(InternalError, match="not the one agreed to"):
        post(line, case, change(case.build(), changes), paper=paper)
    assert line.sent == []
