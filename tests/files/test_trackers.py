"""Tables that a lab keeps by hand, before and after its papers are submitted."""

import json
from pathlib import Path

import pytest

from nominate_openreview import InputError, load_portfolio
from nominate_openreview.assess.venue_cells import is_other_venue
from nominate_openreview.core.errors import Diagnostics
from nominate_openreview.lab.sources import by_venue, merge, read_sources
from tests.files.test_exports import IDS, IVY, JO, KIT, read, sheet
from tests.support import write

ICML = "ICML.cc/2026/Conference"
COLM = "colmweb.org/COLM/2026/Conference"
ARR = "aclweb.org/ACL/ARR/2026/October"
BOTH = f"{IVY}; {JO}"
PLACEHOLDERS = ["TBD", "t.b.a.", "?", "???", "Pending", "[TODO]", "not yet", "TBC (Friday)", "待定"]


def titles(papers):
    return [paper.title for paper in papers]


@pytest.mark.parametrize(
    ("venue", "cell"),
    [
        *(
            (ICML, cell)
            for cell in [
                "COLM 2026",
                "neurips",
                "NIPS'26",
                "ICML 2025",
                "icml25",
                "ICML\u201925",
                "2025 ICML",
                "ICML-2027 (main track)",
                "ICLR 2026 (rejected)",
                "ICLR/NeurIPS",
                "ICML 2026 Workshop on Reeds",
                "Reeds@ICML",
                "ICMLA 2026",
                "REEDS 2026",
                "MICCAI",
                "AAMAS",
                "TMLR",
                "International Conference on Learning Representations",
                "International Conference on Machine Learning 2024",
                "ICLR.cc/2026/Conference/Submission",
                "https://openreview.net/group?id=ICML.cc/2025/Conference",
                "ACL 2026",
            ]
        ),
        *((ARR, cell) for cell in ["ARR May 2026", "ACL ARR 2025 October", "EMNLP 2025", "COLM"]),
        (ARR, "ACL 2027 (ARR January)"),
        ("KDD.org/2027/Research_Track_Cycle_1", "KDD 2027, cycle 2"),
        ("EX.cc/2027/Conference", "EX 2026"),
        ("EX.cc/2027/Conference", "ICML 2027"),
    ],
)
def test_a_cell_that_clearly_means_another_venue(venue, cell):
    assert is_other_venue(venue, cell)


@pytest.mark.parametrize(
    ("venue", "cell"),
    [
        *(
            (ICML, cell)
            for cell in [
                "ICML",
                "icml2026",
                "ICML '26",
                "ICML 2025/2026",
                "ICML 2025/26",
                "ICML 28 Jan",
                "ICML (deadline: December 2025)",
                "43rd International Conference on Machine Learning",
                "Submitted to ICML 2026",
                "ICML 2026 Position Track",
                "ICML.cc/2026/Conference/Submission",
                "ICLR 2026 -> ICML 2026",
                "ICML 2026 or a workshop",
                "NeurIPS?",
                "rejected from ICLR 2026, resubmit",
                "ICLM 2026",
                "arXiv 2026",
                "TBD",
                "2025",
                "top conference",
                "Language track",
            ]
        ),
        *(
            (ARR, cell)
            for cell in ["ARR", "ARR Oct 2026", "ACL 2027", "EACL'27", "NAACL", "Findings of EMNLP"]
        ),
        (ARR, "ACL Rolling Review, October 2026"),
        ("aclweb.org/ACL/ARR/2027/January", "ARR 2026/27"),
        ("aclweb.org/ACL/2027/Conference", "ARR October 2026"),
        ("NeurIPS.cc/2026/Conference", "NIPS 2026"),
        ("ICLR.cc/2027/Conference", "ICLR, September 2026"),
        ("ICML.cc/2026/Workshop/Reeds", "Reeds@ICML 2026"),
        ("ICML.cc/2026/Workshop/REEDS", "REEDS 2026"),
        ("EX.cc/2027/Conference", "EX 2027"),
        ("example.org/2027/Conference", "REEDS 2027"),
        ("TMLR", "TMLR 2026"),
        *(
            ("ICML.cc/2027/Conference", f"ICML {day}")
            for day in ("1/22", "(22/1)", "22.1.", "1-14-27")
        ),
    ],
)
def test_a_cell_that_may_mean_this_venue(venue, cell):
    assert not is_other_venue(venue, cell)


TRACKER = sheet(
    ["Number", "Title", "Authors", "Target venue", "Year", "Nominee"],
    [7, "Tall Reeds", IVY, "ICLR", 2026, IVY],
    [7, "Tall Reeds", BOTH, "ICML", 2026, JO],
    [8, "Low Tides", BOTH, "ICML", 2025, JO],
    [9, "Dry Wells", BOTH, "", 2025, JO],
)


def test_other_venues_are_left_out_before_their_rows_can_disagree():
    portfolio = load_portfolio(write("papers.csv", TRACKER), "icml2026")
    assert titles(portfolio.papers) == ["Tall Reeds", "Dry Wells"]
    assert portfolio.papers[0].current == (JO,)
    (warning,) = portfolio.warnings
    assert warning.endswith("Tall Reeds (ICLR 2026) and Low Tides (ICML 2025).")
    with pytest.raises(InputError, match="disagrees with row 2"):
        load_portfolio("papers.csv")


def test_the_first_row_of_a_paper_gives_the_venue_of_the_rest():
    table = f"id,author,venue\n1,{IVY},COLM\n1,{JO},\n2,{KIT},\n"
    (paper,) = load_portfolio(write("papers.csv", table), ICML).papers
    assert paper.authors == (KIT,)


def test_batch_leaves_out_other_venues(cli):
    write("papers.csv", TRACKER)
    result = cli("batch", "papers.csv", "--venue", "icml2026", "--offline", "--out-dir", "lab")
    papers = json.loads(Path("lab/lab.json").read_text())["papers"]
    assert [paper["title"] for paper in papers] == ["Tall Reeds", "Dry Wells"]
    assert "another venue" in result.said
    result = cli("batch", "papers.csv", "--offline", "--out-dir", "all")
    assert result.code == 1
    assert "disagrees with row 2" in result.said


def sources(*tables):
    paths = [Path(write(f"t{n}.csv", table)) for n, table in enumerate(tables)]
    return read_sources(paths, (), Diagnostics(), None)


def test_one_tracker_serves_several_venues_if_every_row_says_which():
    table = "title,authors,venue\nA,a,ICML\nB,b,COLM 2026\nC,c,TMLR\n"
    groups = by_venue(sources(table), None, [ICML, COLM])
    assert {venue: titles(merge(group).papers) for venue, group in groups.items()} == {
        ICML: ["A"],
        COLM: ["B"],
    }
    with pytest.raises(InputError, match="could be for any"):
        by_venue(sources(f"{table}D,d,\n"), None, [ICML, COLM])


@pytest.mark.parametrize("word", [*PLACEHOLDERS, "n/a", "", "awaiting"])
def test_papers_without_a_number_are_told_apart_by_title(word):
    rows = [2, "A", BOTH], [word, "B", BOTH], [word, "C", BOTH]
    papers, _ = read(sheet(["Submission Number", "Title", "Authors"], *rows))
    assert [(p.id, p.number, p.title) for p in papers] == [
        ("2", 2, "A"),
        ("row-3", None, "B"),
        ("row-4", None, "C"),
    ]


@pytest.mark.parametrize("word", [*PLACEHOLDERS, "Untitled", "Title TBD", "(no title yet)"])
def test_a_placeholder_is_no_title(word):
    one, other = (sheet(["id", "title", "authorids"], [1, word, who]) for who in IDS[:2])
    assert titles(merge(sources(one, other)).papers) == ["", ""]
    papers, _ = read(sheet(["title", "authors"], [word, BOTH], [word, KIT]))
    assert [paper.authors for paper in papers] == [(IVY, JO), (KIT,)]


def test_a_row_of_placeholders_is_a_paper_only_if_it_has_authors():
    papers, _ = read(f"id,title,authors,nominee\nTBD,,{BOTH},\nTBD,,{KIT},\nTBD,TBD,TBD,?")
    assert [paper.authors for paper in papers] == [(IVY, JO), (KIT,)]


@pytest.mark.parametrize(
    "title", ["TBD: A Benchmark", "Pending Claims", "Why?", "Unknown Unknowns"]
)
def test_a_title_may_begin_like_a_placeholder(title):
    assert titles(read(sheet(["title", "authors"], [title, IVY]))[0]) == [title]


@pytest.mark.parametrize("word", [*PLACEHOLDERS, "nobody", "none yet"])
def test_a_placeholder_is_no_nominee_and_no_author(word):
    (paper,), _ = read(sheet(["id", "authors", "nominee"], [1, f"{BOTH}; {word}", word]))
    assert paper.authors == (IVY, JO)
    assert paper.current == ()
    assert paper.current_known


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Title,Authors,Volume,Number", "4,2", "5,2"),
        ("Title,Authors,Journal,Number", "Reed Letters,2", ","),
        ("Name,Authors,Paper", "1", "1"),
        ("Name,Author,Submission", "yes", "yes"),
        ("Project,Authors,Lead", "x", "x"),
        ("Working title,Author(s),Link", "PDF", "PDF"),
    ],
)
def test_a_column_that_only_looks_like_an_id_is_ignored(header, first, second):
    papers, _ = read(f"{header}\nTall Reeds,{BOTH},{first}\nLow Tides,{BOTH},{second}")
    assert [(p.id, p.number, p.title) for p in papers] == [
        ("1", None, "Tall Reeds"),
        ("2", None, "Low Tides"),
    ]


def test_a_name_beside_an_authors_id_is_not_a_title():
    (paper,), _ = read(f"paper,name,author id\n1,{IVY},{IDS[0]}\n1,{JO},{IDS[1]}")
    assert paper.title == ""
    assert paper.authors == IDS[:2]


@pytest.mark.parametrize(
    "columns",
    [
        {"Author": IVY, "Co-Authors": f"{JO}; {KIT}"},
        {"Last author": KIT, "Co-Authors": JO, "First author": IVY},
        {"Authors": BOTH, "Coauthor(s)": f"{JO}, {KIT}"},
        {"Corresponding author": IVY, "Other authors": f"{JO} and {KIT}"},
        {"First author": IVY, "Other authors": [JO], "Senior author": KIT},
        {"Author 1": IVY, "Author 2": JO, "Author #3": KIT, "Author 4": "TBD"},
        {"First author": IVY, "Second author": JO, "Last author": KIT},
        {"Author": IVY, "Author email": "i@x.example", "Co-author 1": JO, "Co-author 2": KIT},
        {"Authors": f"{BOTH}; {KIT}", "Corresponding author": "Ivy"},
    ],
    ids=" + ".join,
)
def test_authors_in_several_columns_are_one_list(columns):
    (paper,), said = read(sheet(["Title", *columns, "Nominee"], ["A", *columns.values(), KIT]))
    assert paper.authors == (IVY, JO, KIT)
    assert said.warnings == []


def test_a_first_author_alone_is_not_the_author_list():
    with pytest.raises(InputError, match="no column holds the authors"):
        read(f"Title,First author\nA,{IVY}")


@pytest.mark.parametrize("cell", ["[object Object],[object Object]", "System.Object[]", "[List]"])
def test_an_export_that_lost_its_authors_is_refused_unless_it_has_their_ids(cell):
    with pytest.raises(InputError, match="row 2, column authors: the export has lost its authors"):
        read(sheet(["id", "authors"], [1, cell]))
    (paper,), _ = read(sheet(["id", "authors", "authorids"], [1, cell, IDS[0]]))
    assert paper.authors == IDS[:1]


ENTRY = "@article{holt26,\n  author = {Ivy Holt and Jo Brandt},\n  title = {Reeds},\n}\n"


@pytest.mark.parametrize("name", ["papers.bib", "papers.txt", "papers.csv", "papers.json"])
@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (ENTRY, "BibTeX"),
        (f'% Ours\n@String{{x = "y"}}\n\n{ENTRY}', "BibTeX"),
        ("TY  - JOUR\nAU  - Holt, Ivy\nER  - \n", "RIS"),
    ],
)
def test_a_bibliography_is_refused_as_such(name, text, kind):
    with pytest.raises(InputError, match=f"{kind} is not read"):
        load_portfolio(write(name, text))


def test_a_table_may_hold_bibtex_in_a_cell():
    assert len(read(sheet(["id", "authors", "bibtex"], [1, IVY, f"\n{ENTRY}"]))[0]) == 1


@pytest.mark.parametrize(
    ("authors", "cell", "current"),
    [
        ("|".join(IDS), "Jo Brandt (~Jo_Brandt1)", [IDS[1]]),
        ("|".join(IDS), "Joanna Brandt, ~Jo_Brandt1", [IDS[1]]),
        ("|".join(IDS), "Jo Brandt - ~Jo_Brandt1", [IDS[1]]),
        ("|".join(IDS), "Jo Brandt (~Jo_Brandt2)", ["~Jo_Brandt2"]),
        ("|".join(IDS), "Jo Brandt <jb@x.example>", ["Jo Brandt <jb@x.example>"]),
        ("|".join(IDS), "jb@x.example", ["jb@x.example"]),
        ("|".join(IDS), "~Jo_Brandt1, Al Desk", [IDS[1], "Al Desk"]),
        ("|".join(IDS), "~Jo_Brandt1; Ivy Holt", [IDS[1], IDS[0]]),
        (BOTH, "Jo Brandt <jb@x.example>", [JO]),
        (BOTH, "Jo Brandt (~J._Brandt3)", [JO]),
        (BOTH, "Jo Brandt, ~Jo_Brandt2", ["~Jo_Brandt2"]),
    ],
)
def test_a_name_beside_an_id_is_one_nominee(authors, cell, current):
    (paper,), _ = read(sheet(["id", "authors", "nominee"], [1, authors, cell]))
    assert list(paper.current) == current
