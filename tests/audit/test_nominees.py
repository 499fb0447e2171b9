"""What people type into a nomination field, and whom it means."""

import pytest

from nominate_openreview.core.identity import Directory
from nominate_openreview.core.nominees import NomineeReader, Stranger, ids_in
from nominate_openreview.core.plan import Assessment
from nominate_openreview.core.portfolio import Paper
from tests.support import ADA, BO, CY

ZOE = "~Zoë_Müller1"
WEI = "~Wei_Zhang12"
SEAN = "~Sean_O'Dray1"
JEAN = "~Jean-Luc_P._Vey1"
WILL = "~Lin_(Will)_Tao1"
JO = "jo@uni.example"
PAGE = "https://openreview.net/profile?id="
PEOPLE = [
    Assessment(id=ADA, name="Ada Quill"),
    Assessment(id=BO, name="Bo Marsh", aliases=("~Bo_Fell1",)),
    Assessment(id=CY, name="Cy Fenn"),
    Assessment(id=ZOE, name="Zoë Müller"),
    Assessment(id=WEI, name="张伟"),
    Assessment(id=SEAN, name="Sean O'Dray"),
    Assessment(id=JEAN, name="Jean-Luc P. Vey"),
    Assessment(id=WILL, name="Lin (Will) Tao"),
    Assessment(id="~Bea_Marsh1", name="Bea Marsh"),
    Assessment(id="~Bo_Marsh2", name="Bo Marsh"),
    Assessment(id="~Wei_Li1", name="Wei Li"),
    Assessment(id="~Li_Wei1", name="Li Wei"),
]
EVERYONE = (ADA, BO, CY, ZOE, WEI, SEAN, JEAN, WILL, JO)
THREE = (ADA, BO, CY)
READER = NomineeReader(Directory(PEOPLE), {person.id: person for person in PEOPLE})


def read(text, authors=EVERYONE):
    return READER.nominees(Paper(id="p", authors=authors, current=(text,)))


def stranger(text, authors=THREE, *, has_profile=None, aliases_known=True):
    (who,) = read(text, authors)
    assert who not in authors
    return READER.stranger(who, authors, has_profile=has_profile, aliases_known=aliases_known)


# fmt: off
ONE_AUTHOR = {
    BO: [
        BO, f" {BO} ", f"{BO}.", f"{BO},", f"{BO};", f'"{BO}"', f"['{BO}']", f"<{BO}>", f"{BO}\n",
        "~Bo_Fell1", f"{BO}, ~Bo_Fell1", f"Reviewer:{BO}",
        f"Bo Marsh ({BO})", f"Bo Marsh, {BO}", f"{BO} (Bo Marsh)", f"Bo Marsh - {BO}",
        f"Marsh, Bo ({BO})", f"{BO} (PhD 2019, 12 papers)", f"{BO}, University of Kites",
        f"{PAGE}{BO}", f"{PAGE}%7EBo_Marsh1", f"{PAGE}{BO}.", f"{PAGE}{BO}&tab=2",
        f"{PAGE}{BO}#part2", f"openreview.net/profile?id={BO}", f"Bo Marsh ({PAGE}{BO})",
        f"[Bo Marsh]({PAGE}{BO})",
        "Bo Marsh", "bo marsh", "BO MARSH", "Bo  Marsh", "Bo\u00a0Marsh", "Bo Marsh.", "Bo Fell",
        "Marsh, Bo", "Marsh Bo", "B. Marsh", "Marsh, B.", "Bo M.", "Marsh",
        "Dr. Bo Marsh", "Bo J. Marsh", "Bo Marsh (University of Kites)",
        "Bo Marsh <bo@uni.example>", "Bo Marsh, bo@uni.example",
    ],
    ZOE: [
        "~Zoe\u0308_Mu\u0308ller1", f"{PAGE}~Zo%C3%AB_M%C3%BCller1", f"Zoë Müller ({ZOE})",
        "Zoë Müller", "Zoe Muller", "Müller, Z.",
    ],
    WEI: [
        "张伟", "Wei Zhang", "ZHANG Wei", "张伟 (Wei Zhang)", f"张伟\uff08{WEI}\uff09",
        f"{WEI}\u3002", f"张伟{WEI}",
    ],
    SEAN: [f"Sean O'Dray ({SEAN})", f"'{SEAN}'", f"{PAGE}~Sean_O%27Dray1", "Sean O\u2019Dray"],
    JEAN: [f"{JEAN}.", f"J.-L. Vey, {JEAN}", "Jean-Luc Vey", "Jean Luc Vey", "J.-L. Vey"],
    WILL: [WILL, f"Will Tao, {WILL}", f"{PAGE}{WILL}", f"{PAGE}~Lin_%28Will%29_Tao1", "Will Tao"],
    JO: ["Jo@Uni.Example", f"mailto:{JO}", f"{JO}.", f"Jo Brandt <{JO}>", f"'{JO}'"],
}
# fmt: on


@pytest.mark.parametrize(
    ("text", "author"), [(text, who) for who, texts in ONE_AUTHOR.items() for text in texts]
)
def test_text_that_means_one_author(text, author):
    assert read(text) == [author]


@pytest.mark.parametrize(
    "text",
    [
        f"{BO}, {CY}",
        f"{BO},{CY}",
        f"{BO}/{CY}",
        f"{BO} {CY}",
        f"{BO} and {CY}",
        f"Bo Marsh ({BO}); Cy Fenn ({CY})",
        f"{PAGE}{BO} {PAGE}{CY}",
        f"{PAGE}{BO},{PAGE}{CY}",
        "Bo Marsh and Cy Fenn",
        "Bo Marsh, Cy Fenn",
        "Bo Marsh; Cy Fenn",
        "Bo Marsh & Cy Fenn",
        "Bo Marsh\nCy Fenn",
        "B. Marsh / C. Fenn",
        "Marsh, Bo and Fenn, Cy",
        f"{BO} and Cy Fenn",
        f"Bo Marsh ({BO}), Cy Fenn",
    ],
)
def test_text_that_means_two_authors(text):
    assert read(text) == [BO, CY]


def test_an_outsider_beside_an_author_is_not_lost():
    assert read("Bo Marsh and Zed Ash") == [BO, "Zed Ash"]
    assert read(f"{BO} and ~Zed_Ash1") == [BO, "~Zed_Ash1"]


def test_one_person_in_several_entries_counts_once():
    paper = Paper(id="p", authors=THREE, current=("Bo Marsh", BO, "~Bo_Fell1"))
    assert READER.nominees(paper) == [BO]


def test_an_id_outweighs_the_name_beside_it():
    assert read("Bo Marsh (~Bo_Marsh2)") == ["~Bo_Marsh2"]


def test_the_order_of_a_name_tells_two_authors_apart():
    assert read("Wei Li", ("~Li_Wei1", "~Wei_Li1")) == ["~Wei_Li1"]


@pytest.mark.parametrize("text", ["Zed Marsh", "Marsh, Zed", "Ash, Bo", "Marsh, Z."])
def test_half_of_a_name_is_not_that_author(text):
    assert BO not in read(text)


@pytest.mark.parametrize(
    ("text", "authors", "could_be"),
    [
        ("bo@uni.example", THREE, THREE),
        ("Zed Ash <zed@uni.example>", THREE, THREE),
        ("Bob Marsh", THREE, (BO,)),
        ("Bo Mrash", THREE, (BO,)),
        ("BoMarsh", THREE, (BO,)),
        ("B.M.", THREE, (BO,)),
        ("Zoe Mueller", (ADA, ZOE), (ZOE,)),
        ("B. Marsh", (ADA, BO, "~Bea_Marsh1"), (BO, "~Bea_Marsh1")),
        ("Bo Marsh", (ADA, BO, "~Bo_Marsh2"), (BO, "~Bo_Marsh2")),
        ("李娜", THREE, THREE),
        ("Бо Марш", THREE, THREE),
        ("0000-0002-1825-0097", THREE, THREE),
        ("Zed Ash", (ADA, "~Not_Looked_Up1"), ("~Not_Looked_Up1",)),
        ("Zed Ash", (ADA, JO), (JO,)),
        ("~Zed_Ash1", (ADA, JO), (JO,)),
        ("~Eve_Reed1", (ADA, "E. Reed"), ("E. Reed",)),
    ],
)
def test_text_that_may_mean_an_author(text, authors, could_be):
    assert stranger(text, authors) == Stranger(could_be=could_be)


@pytest.mark.parametrize("text", ["Zed Ash", "~Zed_Ash1", "Zed Ash (~Zed_Ash1)", "TBD", "N/A"])
def test_text_that_surely_means_no_author(text):
    assert stranger(text) == Stranger()


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("~Bo_Marsh", BO),
        ("~Bo_Marsh.", BO),
        ("~bo_marsh1", BO),
        ("Bo_Marsh1", BO),
        ("~Bo Marsh1", BO),
        ("~Bo-Marsh1", BO),
        ("\uff5eBo_Marsh1", BO),
        ("Bo Marsh (~bo_marsh1)", BO),
        (f"{PAGE}~bo_marsh1", BO),
        (f"{PAGE}~Bo_Marsh", BO),
        ("~Zoe_Muller1", ZOE),
        ("~Sean_O\u2019Dray1", SEAN),
        ("~Jean_Luc_P_Vey1", JEAN),
    ],
)
def test_a_typing_error_that_needs_no_look_up(text, meant):
    assert stranger(text, EVERYONE) == Stranger(meant=meant)


@pytest.mark.parametrize("text", ["~Bo_Marsh2", "~Bo_Marsh11", "~Bo_Mrash1", "~Jo_Marsh1"])
def test_a_near_id_is_a_typing_error_only_if_it_is_known_to_have_no_profile(text):
    assert stranger(text, has_profile=False) == Stranger(meant=BO)
    assert stranger(text, has_profile=True) == Stranger()
    assert stranger(text, has_profile=None).meant is None


def test_an_id_with_a_profile_of_its_own_is_another_person_whatever_its_case():
    assert stranger("~bo_marsh1", has_profile=True) == Stranger()


def test_a_typing_error_that_fits_two_authors_is_not_corrected():
    assert stranger("~Bo_Marsh", (BO, "~Bo_Marsh2")).meant is None


def test_any_id_may_be_an_alias_if_the_profiles_could_not_be_read():
    assert stranger("~Zed_Ash1", aliases_known=False) == Stranger(could_be=THREE)


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("Bo Marsh", []),
        ("about ~ 3 papers", []),
        ("a~b1@uni.example", ["a~b1@uni.example"]),
        (f"{BO} ({BO}), Jo@Uni.example.", [BO, JO]),
    ],
)
def test_the_ids_in_some_text(text, found):
    assert ids_in(text) == found


def test_a_name_with_an_initial_may_be_anyone_whom_it_fits():
    namesakes = READER.namesakes(["B. Marsh", "Zed Marsh"], [ADA, BO, "~Bea_Marsh1", "B. Marsh"])
    assert namesakes == {"B. Marsh": ["~Bea_Marsh1", BO], "Zed Marsh": []}


@pytest.mark.parametrize("text", ["Bo Marsh (or Cy Fenn)", f"{BO} [and Cy Fenn]"])
def test_a_second_nominee_in_brackets_is_not_lost(text):
    assert read(text) == [BO, CY]
