import json
from datetime import UTC, datetime

import pytest

from nominate_openreview.assess.venues import full_id, presets, rules_for, short_name, suggestion
from nominate_openreview.core.errors import InputError
from nominate_openreview.core.portfolio import Export
from nominate_openreview.core.rules import Rules
from nominate_openreview.files.config import load_settings
from nominate_openreview.files.documents import load
from tests.support import COLM, ICLR_2026, ICLR_2027, ICML, write

ARR, ICML_2027 = "aclweb.org/ACL/ARR/2027/January", "ICML.cc/2027/Conference"
IJCAI, KDD = "ijcai.org/IJCAI/2027/Conference", "KDD.org/2027/Research_Track_Cycle_"
SIGIR = "ACM.org/SIGIR/2027/Conference"


@pytest.mark.parametrize(
    ("venue", "cap", "must_review_from", "sanction"),
    [
        (ICLR_2027, None, 3, "authored"),
        (ICLR_2026, None, 3, "named"),
        (ICML, 2, 4, "named"),
        ("NeurIPS.cc/2026/Conference", None, 4, "authored"),
        ("NeurIPS.cc/2025/Conference", None, 4, "authored"),
        ("KDD.org/2026/Research_Track_August", None, 3, "named"),
        ("AAAI.org/2027/Conference", None, None, "named"),
        ("aistats.org/AISTATS/2027/Conference", None, None, "authored"),
        (COLM, 1, 4, "named"),
        ("aclweb.org/ACL/ARR/2026/October", 2, None, "authored"),
        (ARR, 2, None, "authored"),
        (ICML_2027, 6, 3, "named"),
        (IJCAI, 2, None, "named"),
        (SIGIR, 1, None, "named"),
        ("robot-learning.org/CoRL/2026/Conference", None, 3, "named"),
        (f"{KDD}1", None, 3, "authored"),
        (f"{KDD}2", None, 3, "authored"),
    ],
)
def test_each_preset(venue, cap, must_review_from, sanction):
    rules, warnings = rules_for(venue, {})
    assert rules.cap == cap
    assert rules.must_review_from == must_review_from
    assert rules.sanction == sanction
    assert rules.sources
    assert rules.unconfirmed.keys() <= Rules.model_fields.keys()
    assert warnings == list(rules.notes)


@pytest.mark.parametrize(
    ("venue", "words"),
    [
        ("ICLR.cc/2029/Conference", "those of ICLR 2027 are used"),
        ("aclweb.org/ACL/ARR/2027/March", "those of ARR January 2027 are used"),
        ("ICML.cc/2019/Conference", "No rules are known"),
        ("ICLR.cc/2027/Workshop/Kites", "No rules are known"),
        ("ICLR.cc/2025/Conference", "nothing to nominate"),
        ("thecvf.com/CVPR/2026/Conference", "nothing to nominate"),
        ("aclweb.org/ACL/ARR/2026/August", "nothing to nominate"),
    ],
)
def test_a_venue_without_a_preset_of_its_own_says_so(venue, words):
    assert words in " ".join(rules_for(venue, {}).warnings)


def test_a_config_overrules_only_what_it_says():
    custom = Rules.model_validate({"cap": "none", "qualification": {"routes": [{"papers": 1}]}})
    rules, preset = rules_for(ICML, {"ICML.cc/2026": custom}).rules, rules_for(ICML, {}).rules
    assert rules.cap is None
    assert rules.must_review_from == 4
    assert rules.qualification.routes[0].first_author == 0
    assert rules.qualification.venues == preset.qualification.venues


def test_venues_is_a_short_table_with_upcoming_deadlines_first(cli):
    config = write(
        "c.toml",
        '[venues."EX.cc/2098"]\nname = "Later"\ncap = 7\ndates.paper = 2098-05-01\n'
        '[venues."EX.cc/2097"]\nname = "Sooner"\ndates.paper = 2097-05-01',
    )
    result = cli("venues", "--config", config)
    assert all(preset.name in result.said for preset in presets() if "ARR" not in preset.name)
    assert len(result.out.splitlines()) <= 40
    assert "Later 1 May 2098 7" in result.said
    assert result.said.index("Sooner") < result.said.index("Later") < result.said.index("passed")
    assert len(cli("venues", "--format", "json").json["venues"]) == len(presets())


@pytest.mark.parametrize("preset", [p for p in presets() if p.nominates], ids=lambda p: p.name)
def test_the_name_in_the_table_shows_that_venue(cli, preset):
    name = short_name(preset.ids[0])
    assert "/" not in name
    assert cli("venues", name).out.splitlines()[0] == preset.name
    assert cli("venues", name, "--format", "json").json["venues"] == [
        preset.model_dump(mode="json")
    ]


@pytest.mark.parametrize(
    ("venue", "words"),
    [
        ("icml2027", "may be nominated on 6 papers (unconfirmed: reported by others)."),
        (ICML_2027, "abstract 14 Jan 2027 23:59, paper 22 Jan 2027 23:59"),
        ("ICML 27", "Only someone with no peer-reviewed paper is called unqualified"),
        ("iclr2027", "group?id=ICLR.cc/2027/Conference/Reciprocal_Reviewing_Check"),
        ("iclr2029", "Each rule below is unconfirmed and based on ICLR 2027."),
        ("sigir2027", "We could not find - who qualifies"),
        ("cvpr2027", "does not ask for a reciprocal reviewer"),
        ("emnlp2027", "A nominee must fill in the registration form within 48 hours"),
    ],
)
def test_one_venue_in_full(cli, venue, words):
    result = cli("venues", venue)
    assert result.code == 0
    assert words in result.said


def test_an_unknown_venue_cannot_be_shown(cli):
    result = cli("venues", "EX.cc/2027")
    assert result.code == 1
    assert "No rules are known for EX.cc/2027/Conference" in result.said


@pytest.mark.parametrize("text", ["acl2027", "EMNLP 2027", "naacl-27", "EACL", "IJCNLP-AACL 2027"])
def test_the_acl_conferences_point_to_arr(text):
    with pytest.raises(InputError, match=r"ACL Rolling Review .* arr2027-january"):
        full_id(text)
    assert full_id(text, [text]) == text


def test_an_acl_id_that_the_server_does_not_know_points_to_arr():
    assert "ACL Rolling Review" in suggestion("aclweb.org/ACL/2027/Conference")


def test_the_january_facts_and_how_sure_they_are():
    arr = rules_for(ARR, {}).rules
    assert arr.dates.lock == datetime(2027, 1, 5, 11, 59, tzinfo=UTC)
    assert arr.paper_quota == 20
    assert arr.first_author_quota == 5
    assert arr.resend == ("previous_URL",)
    assert not arr.doubt("cap")
    assert not arr.doubt("qualification")
    icml = rules_for(ICML_2027, {}).rules
    assert icml.paper_quota == 20
    assert icml.unqualified_quota == 1
    assert icml.unqualified_author_quota == 2
    assert icml.doubt("cap") == "reported by others"
    assert rules_for(IJCAI, {}).rules.dates.lock == datetime(2027, 1, 12, 11, 59, tzinfo=UTC)


def test_what_held_for_one_edition_is_not_carried_over():
    iclr = rules_for("ICLR.cc/2030/Conference", {}).rules
    assert iclr.ids == (ICLR_2027,)
    assert iclr.doubt("paper_quota") == "based on the rule of ICLR 2027"
    assert not iclr.qualification.too_late
    assert not iclr.qualification.recent
    assert not iclr.recent_box
    assert not iclr.exemption_grounds
    assert not iclr.checker
    assert iclr.dates == Rules().dates
    assert iclr.paper_quota == 20


def test_a_config_supplies_what_was_not_found():
    rules = rules_for(SIGIR, {"sigir2027": Rules(paper_quota=9)}).rules
    assert "paper_quota" not in rules.not_found
    assert "qualification" in rules.not_found


@pytest.mark.parametrize("venue", [ICML_2027, "ICML.cc/2030/Conference"])
def test_what_a_config_says_is_not_in_doubt(venue):
    config = write("c.toml", f'[venues."{venue}"]\ncap = 4\nunconfirmed.duties = "a rumour"')
    rules = rules_for(venue, load_settings(config).venues).rules
    assert rules.cap == 4
    assert not rules.doubt("cap")
    assert rules.doubt("paper_quota")
    assert rules.unconfirmed["duties"] == "a rumour"


def test_a_config_may_move_one_date():
    config = write("c.toml", '[venues."ICML 2027"]\ndates.lock = 2027-01-20T12:00:00Z')
    rules = rules_for(ICML_2027, load_settings(config).venues).rules
    assert rules.dates.lock.day == 20
    assert rules.dates.paper.day == 22
    assert rules.doubt("dates")


@pytest.mark.parametrize("preset", presets(), ids=lambda preset: preset.name)
def test_a_config_can_say_all_that_a_preset_does(preset):
    custom = Rules.model_validate_json(preset.model_dump_json())
    rules = rules_for("EX.cc/2027/Conference", {"EX.cc/2027": custom}).rules
    assert rules.model_dump(exclude={"configured"}) == preset.model_dump(exclude={"configured"})


@pytest.mark.parametrize(
    ("venue", "spellings"),
    [
        (ICLR_2026, ["iclr2026", "ICLR 2026", " iclr-26 ", "ICLR'26", "ICLR 2026 Conference"]),
        (ICLR_2026, ["iclr.cc/2026", "ICLR.CC/2026/conference/", "ICLR/2026", "2026 ICLR"]),
        (ICLR_2026, ["https://openreview.net/group?id=ICLR.cc/2026/Conference#tab-recent"]),
        (ICML_2027, ["icml27", "ICML_2027", "icml.cc 2027"]),
        (ARR, ["ARR January 2027", "arr jan 2027", "ACL ARR 2027 January", ARR.lower()]),
        (f"{KDD}2", ["KDD 2027 cycle 2", "KDD 2027, second cycle", "kdd27c2", f"{KDD}2".lower()]),
        (IJCAI, ["IJCAI 2027", "ijcai-27"]),
        (SIGIR, ["sigir2027", "ACM.org/SIGIR/2027"]),
        ("NeurIPS.cc/2031/Conference", ["NeurIPS 2031", "nips31"]),
        ("aclweb.org/ACL/ARR/2028/March", ["ARR March 2028"]),
        ("EX.cc/2027/Conference", ["EX.cc/2027"]),
    ],
)
def test_a_venue_as_people_say_it(venue, spellings):
    assert {full_id(text) for text in (venue, *spellings)} == {venue}


@pytest.mark.parametrize(
    "text",
    [
        "ICLT.cc/2026/Conference", "ICLR.cc/2026/Workshop/Kites", "EMNLP/2023/Conference", "TMLR",
        "ICLR.cc/2017/conference", "our retreat", "COLT 2026", "ECML 2026", "ICRA 2027", "ACL 2020",
        "ICLR 2026 Kites Workshop",
    ],
)  # fmt: skip
def test_other_venues_are_left_alone(text):
    assert full_id(text) == text


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("iclt2026", ICLR_2026),
        ("ICRL 2026", ICLR_2026),
        ("neurps 2026", "NeurIPS.cc/2026/Conference"),
        ("AAR January 2027", ARR),
        ("ARR Janury 2027", ARR),
        ("ARR 2027", ARR),
        ("ICML", ICML_2027),
        ("ICML 20277", ICML_2027),
        ("iclr206", ICLR_2026),
        ("ICML 20266", "ICML.cc/2026/Conference"),
        ("KDD 2027", f"{KDD}1 or {KDD}2"),
    ],
)
def test_a_near_miss_gets_a_suggestion_unless_the_config_names_it(text, meant):
    with pytest.raises(InputError, match=f"Did you mean .*{meant}"):
        full_id(text)
    assert full_id(text, [text]) == text
    assert rules_for(text, {text: Rules(cap=9)}).rules.cap == 9


def test_a_suggestion_for_an_id_that_the_server_does_not_know():
    assert suggestion("ICLT.cc/2026/Conference") == f"Did you mean {ICLR_2026}?"
    assert suggestion("ICML.org/2027/Conference") == f"Did you mean {ICML_2027}?"
    assert ARR in suggestion("aclweb.org/ARR/2027/January")
    assert suggestion(ICLR_2026) == suggestion("EX.cc/2027/Conference") == ""


@pytest.mark.parametrize(
    ("venue", "wording", "same"),
    [
        (ARR, "2 major-venue papers with a PhD, or those and 3 in all as a doctoral student "
         "or researcher", True),
        ("NeurIPS.cc/2026/Conference", "2 first-author or 5 coauthored archival papers", True),
        (ICLR_2027, "an accepted main-track paper at a venue on ICLR's list", True),
        (ICML, "2 peer-reviewed papers in the field as primary author", True),
        (ICML_2027, "2 peer-reviewed papers in the field as primary author", False),
        (IJCAI, "5 full papers at venues on IJCAI's list", False),
        (ICLR_2027, "the configured rule", False),
    ],
)  # fmt: skip
def test_an_exports_wording_tells_whether_its_rule_is_todays(venue, wording, same):
    today = rules_for(venue, {}).rules.qualification.fingerprint
    old = {"format_version": 1, "complete": True, "rule": wording, "portfolio": {"papers": []}}
    export = load(Export, write("export.json", json.dumps(old)))
    assert (export.rule_id == today) is same
