"""Tables as conference systems, pandas, wikis and people write them."""

import csv
import io
import json
import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nominate_openreview import InputError, load_settings
from nominate_openreview.core.errors import Diagnostics, UsageError
from nominate_openreview.files import cells, papers, sheets, table
from nominate_openreview.files.people import read_people
from tests.files.test_tables import workbook
from tests.support import write

IVY, JO, KIT = "Ivy Holt", "Jo Brandt", "Kit Anders"
IDS = "~Ivy_Holt1", "~Jo_Brandt1", "~Kit_Anders1"
TURNED = "Holt, Ivy", "Brandt, Jo", "Anders, Kit"
FORUM = "https://openreview.net/forum?id="


def sheet(*rows, delimiter=","):
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    return text.getvalue()


def read(content, encoding=None):
    said = Diagnostics()
    found = papers.read_papers(write("papers", content), said, encoding)
    said.raise_errors()
    return found, said


def authors(*lists):
    found, said = read(sheet(["id", "authors"], *enumerate(lists)))
    return [paper.authors for paper in found], said.warnings


@pytest.mark.parametrize(
    "cell",
    [
        "Ivy Holt, Jo Brandt and Kit Anders",
        "Ivy Holt, Jo Brandt, and Kit Anders",
        "Ivy Holt, Jo Brandt, & Kit Anders",
        "Ivy Holt, Jo Brandt and Kit Anders.",
        "Ivy Holt AND Jo Brandt AND Kit Anders",
        "Ivy Holt; Jo Brandt; and Kit Anders",
        "Ivy Holt, Jo Brandt; Kit Anders",
        "Ivy Holt, Jo Brandt,\nKit Anders",
        "Ivy Holt,Jo Brandt &amp; Kit  Anders;",
        "Ivy Holt · Jo Brandt · Kit Anders",
        "Ivy Holt\uff0cJo Brandt\uff1bKit\u3000Anders",
        "Ivy Holt\uff08Elm\uff0cOak\uff09、Jo Brandt、Kit Anders",
        "Ivy Holt *†, Jo Brandt‡ and Kit Anders**",
        "Ivy Holt,* Jo Brandt¹,², Kit Anders*,†",
        "Ivy Holt (Elm; Oak and Ash (EOA))*, Jo Brandt* () and Kit Anders [Elm, Oak] (she)",
        "Ivy Holt (R & D | Elm); Jo Brandt (@Oak); Kit Anders",
        "['Ivy Holt*', 'Jo Brandt (Elm, Oak)', 'Kit Anders']",
        "['Ivy Holt' 'Jo Brandt'\n 'Kit Anders']",
        "('Ivy Holt', 'Jo Brandt', 'Kit Anders')",
        'c("Ivy Holt", "Jo Brandt", "Kit Anders")',
        '{"Ivy Holt","Jo Brandt","Kit Anders"}',
        "{'readers': ['Venue'], 'value': ['Ivy Holt', 'Jo Brandt', 'Kit Anders']}",
        "{'value': array(['Ivy Holt', 'Jo Brandt', 'Kit Anders'], dtype=object)}",
        '{"value": "Ivy Holt, Jo Brandt and Kit Anders"}',
        '[{"first": "Ivy", "last": "Holt"}, {"name": "Jo Brandt"}, {"fullname": "Kit Anders"}]',
    ],
)
def test_a_list_of_names_is_read_however_it_is_punctuated(cell):
    assert authors(cell) == ([(IVY, JO, KIT)], [])


@pytest.mark.parametrize(
    ("cell", "people"),
    [
        ("Holt, Ivy and Brandt, Jo", TURNED[:2]),
        ("Holt, Ivy*; Brandt*, Jo & Anders, Kit (Elm, Oak)", TURNED),
        ("Holt\uff0cIvy\uff1bBrandt,Jo", TURNED[:2]),
        ("Holt, Ivy; Jo Brandt", ("Holt, Ivy", JO)),
        ("Holt, Ivy and Brandt, Jo and Elm Team", (*TURNED[:2], "Elm Team")),
        ("Paz Ruiz, Ana Sol; van Dam, Jo", ("Paz Ruiz, Ana Sol", "van Dam, Jo")),
        (
            "Holt, I., Brandt, J.-P., & Anders, K. L.",
            ("Holt, I.", "Brandt, J.-P.", "Anders, K. L."),
        ),
        ("Holt, Jr., Ivy and Brandt, Jo", ("Holt, Jr., Ivy", "Brandt, Jo")),
        ("Ivy Holt, Jr., Jo Brandt", ("Ivy Holt, Jr.", JO)),
        ("I. Holt, J. Brandt", ("I. Holt", "J. Brandt")),
        ("葦田凪\uff0c林青\uff1b谷雨", ("葦田凪", "林青", "谷雨")),
        ("Ivy, Jo", ("Ivy", "Jo")),
        ("Ivy, Jo and Kit", ("Ivy", "Jo", "Kit")),
        ("Jo (Sam) Brandt, Andy Rand", ("Jo (Sam) Brandt", "Andy Rand")),
        ("r&d@x.example & ****@y.example*", ("r&d@x.example", "****@y.example")),
        ("ivy@x.example jo@x.example†", ("ivy@x.example", "jo@x.example")),
        (
            '"Holt, Ivy" <i@x.example>, Jo Brandt (Elm) <j@x.example>',
            ("i@x.example", "j@x.example"),
        ),
        ("~Ivy_Holt1 *, ~Jo_Brandt1 and ~Kit_Anders1†", IDS),
        ("~Ivy_Holt1 ~Jo_Brandt1|undefined|null|~Kit_Anders1|", IDS),
        ("~Jo_(Sam)_Brandt1,~Ivy_Holt,_Jr.1", ("~Jo_(Sam)_Brandt1", "~Ivy_Holt,_Jr.1")),
        ("['Holt, Ivy', 'Research and Design']", ("Holt, Ivy", "Research and Design")),
        ("{'readers': ['Venue']}", ()),
    ],
)
def test_only_what_parts_two_people_splits_a_list(cell, people):
    assert authors(cell) == ([people], [])


def test_the_other_rows_show_whether_one_comma_parts_two_people():
    lone = "Anders, Kit*", "van Dam, Jo Ann", "Paz Ruiz, Ana Sol"
    found, _ = authors(*lone, f"{IVY}, {JO}", "Holt, Ivy; Paz Ruiz, Ana Sol")
    assert found[:4] == [(TURNED[2],), (lone[1],), (lone[2],), (IVY, JO)]
    found, (warning,) = authors("Anders, Kit", f"{IVY}; {JO}")
    assert found[0] == ("Anders", "Kit")
    assert "'Anders, Kit': read as two" in warning


def test_possible_namesakes_and_a_shortened_list_are_warned_of():
    found, (namesakes, short) = authors(
        "Ivy Holt (Elm); Jo Brandt (Elm); Kit Anders ()",
        "Ivy Holt (Elm, Leeds); Jo Brandt (Oak); Kit Anders (Oak) et al.",
    )
    assert found == [(IVY, JO, KIT)] * 2
    assert [name in namesakes for name in (IVY, JO, KIT)] == [False, True, False]
    assert "cut short in row 3" in short


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.text("ab AB.,;|&*~@1()[]{}<>'\"\n\uff0c", max_size=14))
def test_any_cell_gives_trimmed_people_or_a_clear_error(text):
    lists, cell = cells.NameLists(), cells.clean(text)
    lists.study([cell])
    try:
        people = lists.split(cell)
    except InputError as error:
        assert "cut short" in str(error) or "never closes" in str(error) or "a|b|c" in str(error)
    else:
        assert all(person and person == person.strip() and person.isascii() for person in people)


def note(number, title, people, venue="Submission"):
    content = {"title": title, "authorids": people, "serve_as_reviewer": people[:1]}
    content["venueid"] = f"EX.cc/2027/Conference/{venue}"
    content = {key: {"value": value, "readers": ["EX.cc"]} for key, value in content.items()}
    return {"id": f"f{number}", "number": number, "content": content}


NOTES = [
    note(7, "Withdrawn Symptoms", [*IDS[:2]]),
    note(8, "Gone", [IDS[0]], "Withdrawn_Submission"),
    note(9, "It's Deleted", [*IDS[1:]]),
    note(10, "Refused", [IDS[0]], "Desk_Rejected_Submission"),
]
WRAPPED = [{"id": n["id"], "number": n["number"], **n["content"]} for n in NOTES]
DOTTED = [
    {"id": n["id"], "number": n["number"]}
    | {f"content.{k}.{part}": v[part] for k, v in n["content"].items() for part in sorted(v)}
    for n in NOTES
]


def as_rows(records):
    return [list(records[0]), *([str(value) for value in r.values()] for r in records)]


LAYOUTS = {
    "csv": lambda records: sheet(*as_rows(records)),
    "xlsx": lambda records: workbook(as_rows(records)),
    "records": json.dumps,
    "lines": lambda records: "\n".join(map(json.dumps, records)),
    "columns": lambda rs: json.dumps({k: {3 * n: r[k] for n, r in enumerate(rs)} for k in rs[0]}),
    "lists": lambda rs: json.dumps({key: [r[key] for r in rs] for key in rs[0]}),
    "index": lambda records: json.dumps(dict(enumerate(records))),
    "split": lambda rs: json.dumps({"columns": [*rs[0]], "data": [[*r.values()] for r in rs]}),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("records", [NOTES, WRAPPED, DOTTED], ids=["notes", "wrapped", "dotted"])
def test_notes_read_the_same_in_every_shape_that_pandas_gives_them(records, layout):
    found, said = read(LAYOUTS[layout](records))
    assert [(p.id, p.number, p.title, p.authors, p.current) for p in found] == [
        ("f7", 7, "Withdrawn Symptoms", IDS[:2], IDS[:1]),
        ("f9", 9, "It's Deleted", IDS[1:], IDS[1:2]),
    ]
    (warning,) = said.warnings
    assert warning.endswith("2 papers left out: Gone (withdrawn) and Refused (desk-rejected).")


@pytest.mark.parametrize(
    ("heading", "live", "ended"),
    [
        ("Deleted?", "no", "✔"),
        ("ddate", "", "1767225600000"),
        ("Withdrawn", "FALSE", "2027-01-03"),
        ("Status", "Not withdrawn", "Desk Reject"),
        ("Decision", "Reject", "withdrawn by the authors"),
        ("venue", "EX 2027 Conference Submission", "EX 2027 Conference Desk Rejected Submission"),
        ("venueid", "EX.cc/Deleted_Data/Submission", "TEX/Desk_Rejected"),
    ],
)
def test_a_paper_that_has_ended_is_left_out(heading, live, ended):
    found, said = read(sheet(["id", "author", heading], [1, IVY, live], [2, JO, ended], [2, KIT]))
    assert [paper.id for paper in found] == ["1"]
    assert len(said.warnings) == 1


def test_the_venue_id_overrules_a_status():
    assert len(read("id,authors,status,venueid\n1,a,withdrawn,EX.cc/Submission")[0]) == 1


TWO = [("1", "Tall Reeds", (IVY, JO)), ("2", "Low Tides", (KIT,))]
SHAPES = {
    "titles only": f"Title,Authors\nTall Reeds,{IVY};{JO}\n\nLow Tides,{KIT}\nlow  tides,{KIT}",
    "ids to come": f"ID,Title,Authors\n,Tall Reeds,{IVY};{JO}\n,Low Tides,{KIT}\n",
    "uid": f"UID,title,authors,url\n1,Tall Reeds,{IVY}|{JO},\n2,Low Tides,{KIT},http://x.example",
    "own link": f"title,authors,see\nTall Reeds,{IVY};{JO},{FORUM}1\nLow Tides,{KIT},{FORUM}2",
    "link to come": f"title,authors,link\nTall Reeds,{IVY};{JO},{FORUM}1\nLow Tides,{KIT},",
    "row an author": (
        "paper,title,first,last,email,iscontact\n1,Tall Reeds,Ivy,Holt,,yes\n"
        "1,Tall Reeds,Jo,Brandt,,\n2,Low Tides,Kit,Anders,,\n2,Low Tides,Al,Desk,,contact_only"
    ),
    "spaces": f'id,title,authors\n1,"Tall Reeds" ,"{IVY},\n{JO}"\t\n2, "Low Tides" ,{KIT}',
    "decimals": f"id,title,authors\n1E+00,Tall Reeds,{IVY};{JO}\n2.00,Low Tides,{KIT}",
    "abstract": (
        f'id,abstract,title,authors\n1,"One, two, three.\n2026, they say, is wet, too.",Tall Reeds,'
        f"{IVY};{JO}\n2,,Low Tides,{KIT}"
    ),
    "table in an abstract": (
        f'id,title,authors,abstract\n1,Tall Reeds,{IVY};{JO},"See:\n| a | b |\n|---|---|\n"\n'
        f"2,Low Tides,{KIT},"
    ),
    "dashes": f"id|title|authors\n1|Tall Reeds|{IVY};{JO}\n-|-|-\n2|Low Tides|{KIT}",
    "total": f"id,title,authors\n1,Tall Reeds,{IVY};{JO}\n2,Low Tides,{KIT}\n2 in all,,",
    "joined": f"id,title,authors\n1,Tall Reeds,{IVY};{JO}\nid,title,authors\n2,Low Tides,{KIT}",
    "markdown": (
        f"# Ours\n\n| **#** | Title | Authors |\n|:-:|--:|:--|\n"
        f"| 1 | [Tall Reeds]({FORUM}x) | **{IVY}**\\*<br>{JO} |\n\nSee a | b.\n\n"
        "| Task | Due |\n|---|---|\n| Rest | Friday |\n\n"
        f"# | Title | Authors\n--- | --- | ---\n2 | Low Tides | {KIT}\n"
    ),
    "by column": json.dumps(
        {
            "title": {"0": "Tall Reeds", "4": "Low Tides"},
            "authors": {"0": [IVY, JO], "4": [KIT]},
            "authorids": {"0": None, "4": None},
        }
    ),
    "two sheets": workbook(
        [["submission #", "first name", "last name"], [1, "Ivy", "Holt"]],
        [["#", "title", "authors"], [1, "Tall Reeds", f"{IVY} and {JO}"], [2, "Low Tides", KIT]],
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_of_table_gives_the_same_papers(shape):
    found, _ = read(SHAPES[shape])
    assert [(paper.id, paper.title, paper.authors) for paper in found] == TWO
    assert [paper.number for paper in found] == [None, None]


@pytest.mark.parametrize(
    ("row", "title"),
    [
        ('1\t"Tall" Reeds, "Low" Tides\ta', '"Tall" Reeds, "Low" Tides'),
        ('1,"Tall, Low" Reeds,a', '"Tall, Low" Reeds'),
        ('1,"The \\"Tall\\" Reeds",a', 'The "Tall" Reeds'),
        ('1,5" Reeds,a', '5" Reeds'),
        ("1,'=Reeds,a", "=Reeds"),
        ("1,{Tall} Reeds,a", "{Tall} Reeds"),
    ],
)
def test_a_title_keeps_its_own_signs(row, title):
    found, _ = read("id,title,authors\n{}\n2,B,b".replace(",", row[1]).format(row))
    assert [(paper.title, paper.authors) for paper in found] == [(title, ("a",)), ("B", ("b",))]


def test_the_csv_of_a_plan_reads_back_as_that_plan(cli):
    rows = ["-x1", "=Reeds", "; ".join(TURNED)], ["y2", '"Low", Tides', TURNED[0]]
    write("in.csv", sheet(["id", "title", "authors"], *rows))
    found, said = read(cli("plan", "--papers", "in.csv", "--format", "csv").out)
    assert [[p.id, p.title, "; ".join(p.authors)] for p in found] == list(rows)
    assert found[1].current == TURNED[:1]
    assert said.warnings == []


@pytest.mark.slow
def test_reading_plain_csv_imports_nothing_heavy():
    write("papers.csv", "id,authorids\n1,a|b")
    script = (
        "import sys, pathlib; from nominate_openreview.files import papers, people; "
        "papers.read_papers(pathlib.Path('papers.csv'), papers.Diagnostics()); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {"openpyxl", "charset_normalizer", "numpy", "csv"} & set(loaded) == {"csv"}


def test_an_escaped_pipe_belongs_to_its_cell():
    (paper,), _ = read("|id|title|authors|\n|-|-|-|\n|1|P(a\\|b)|a \\| b|")
    assert paper.title == "P(a|b)"
    assert paper.authors == ("a", "b")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('id,title,authors\n1,A,a\n2,"B,b\n3,C,c', "row 3: the quotes do not pair up"),
        ('id,title,authors\n1,"A,a\n2,"B",b\n3,C,c', "row 2: the quotes do not pair up"),
        ('id,title,authors\n1,"A,a\n2,B 5",b\n3,C,c', "row 2: the quotes do not pair up"),
        ('id,title,authors\n1,"A,"a, b"\n2,B,b', "row 2: the quotes do not pair up"),
        ('title\tauthors\n"A\ta\nB"\tb', "row 2: the quotes do not pair up"),
        ("id,authors\n1,Ivy Holt (Elm; Jo Brandt", "row 2, column authors: a bracket"),
        ("id,authors\n1,\"{'value': ['a', \"", "row 2, column authors: the list"),
        ("id,content\n\n1,{'authors': 'a'}\n2,{'auth", "row 4, column content: the note"),
        ("title,authors\nA,a;b\nB,b\nA,a;c", "row 4, column authors: disagrees with row 2"),
        ("title,authors\nA,a\nA,c", "row 3, column authors: disagrees with row 2"),
        ("title,authors\nA,a\n,b", "row 3, column title: no title"),
        ("id,authors\n#NAME?,a", r"row 2, column id: #NAME\? is a spreadsheet's error"),
        ("id,authors,deleted\n1,a,perhaps", "row 2, column deleted: 'perhaps'"),
        ("id,title,crew,email\n1,A,a;b,a@x.example", "no column holds the authors"),
        ('"id","crew"\n"1","a; b"', r"the authors\. The headings are 'id' and 'crew'\. Rename"),
        ('"x";"y"\n"1";"2"', "The headings are 'x' and 'y'"),
    ],
)
def test_what_is_ambiguous_is_refused_by_its_place(content, words):
    with pytest.raises(InputError, match=words):
        read(content)


@pytest.mark.parametrize(
    "heading",
    [
        "service_contributor",
        "Reviewer Nomination",
        "Reciprocal Reviewer Nomination (one author)",
        "Reciprocal Reviewing Author [required]*",
        "Serve As Reviewer",
        "content.reciprocal_reviewers.value",
    ],
)
def test_a_nominee_is_found_under_each_caption(heading):
    (paper,), said = read(sheet(["id", "authorids", heading], [1, "|".join(IDS), IDS[1]]))
    assert paper.current == IDS[1:2]
    assert said.warnings == []


@pytest.mark.parametrize("cell", ["Brandt, Jo", "jo brandt", "Jo Brandt (Elm)*"])
@pytest.mark.parametrize("ids", [("", ""), ("i@x.example", "j@x.example")])
def test_a_nominee_is_spelled_as_the_author_list_has_them(cell, ids):
    row = [1, "; ".join(TURNED[:2]), ";".join(filter(None, ids)), cell]
    (paper,), _ = read(sheet(["id", "authors", "authorids", "nominee"], row))
    assert paper.current == (ids[1] or TURNED[1],)


@pytest.mark.parametrize(
    ("heading", "cell", "words"),
    [
        ("Volunteer", JO, "'Volunteer' is not read. It holds an author of each paper"),
        ("nomnee", "someone", "Did you mean 'nominee'?"),
        ("Exemption", "All are organisers", "'Exemption' is not read"),
        ("Serve as reviewer", "yes", "says yes but does not say who"),
        ("Co-author ids", "~Al_Desk1", "'Co-author ids' is not read"),
        ("Shepherd", "Al Desk", None),
        ("authors_count", "3", None),
    ],
)
def test_only_an_ignored_column_that_seems_to_matter_is_warned_of(heading, cell, words):
    (paper,), said = read(sheet(["id", "authors", heading], [1, f"{IVY}; {JO}", cell]))
    assert paper.current == ()
    assert not (paper.current_known)
    assert [words in warning for warning in said.warnings] == ([True] if words else [])


@pytest.mark.parametrize(
    ("heading", "number"),
    [("number", 4), ("Submission #", 4), ("Paper ID", None), ("#", None), ("No.", None)],
)
def test_only_a_column_that_says_so_gives_the_submission_number(heading, number):
    (paper,), _ = read(f"{heading},authors\n4,a")
    assert paper.id == "4"
    assert paper.number == number


def test_each_table_says_in_one_line_what_was_understood():
    _, said = read(f"Forum,Author Names,Nominee\nx,{IVY};{JO},\ny,{JO},{JO}")
    read_people(write("people", f"Name,On leave?\n{JO},no"), said)
    assert said.notes == [
        "papers: 2 papers, 2 people; ids from 'Forum', authors from 'Author Names', "
        "nominees from 'Nominee'.",
        "people: 1 person; ids from 'Name', available from 'On leave?'.",
    ]


@pytest.mark.parametrize("heading", ["On leave?", "unavailable", "Not available (yes/no)"])
def test_leave_is_availability_reversed(heading):
    text = f"name,available,{heading}\na,,yes\nb,,no\nc,,\nd,no,no\n"
    found = load_settings(people=write("people", text))
    assert [row.available for row in found.people_rows] == [False, True, None, False]
    assert found.warnings == ()
    with pytest.raises(InputError, match=r"row 6, .*: disagrees with available"):
        load_settings(people=write("people", f"{text}e,yes,yes"))


@pytest.mark.parametrize(
    ("name", "encoding"), [("Jiří Včelař", "cp1250"), ("葦田 凪", "shift_jis")]
)
def test_a_named_encoding_settles_a_code_page_and_spares_unicode(name, encoding):
    text = f"id,authors\n1,{name}\n"
    assert "--encoding" in read(text.encode(encoding))[1].warnings[0]
    for saved_as in (encoding, "utf-8", "utf-8-sig", "utf-16"):
        (paper,), said = read(text.encode(saved_as), encoding)
        assert paper.authors == (name,)
        assert said.warnings == []
    found = load_settings(people=write("people", f"id\n{name}".encode(encoding)), encoding=encoding)
    assert found.people_rows[0].id == name
    assert found.encoding == encoding
    assert found.warnings == ()


@pytest.mark.parametrize("name", ["klingon", "base64", "rot13", ""])
def test_an_unknown_encoding_is_a_usage_error(name):
    with pytest.raises(UsageError, match="not a known text encoding"):
        load_settings(encoding=name)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_limit_counts_papers_and_not_rows(layout, monkeypatch):
    monkeypatch.setattr(papers, "LAYOUT", replace(papers.LAYOUT, most_papers=3))
    records = [{"id": f"p{n // 4}", "authors": f"a{n}"} for n in range(13)]
    assert [len(paper.authors) for paper in read(LAYOUTS[layout](records[:12]))[0]] == [4, 4, 4]
    with pytest.raises(InputError, match="limit of 3 papers"):
        read(LAYOUTS[layout](records))
    monkeypatch.setattr(table, "MOST_ROWS", 11)
    with pytest.raises(InputError, match="more than 11 rows"):
        read(LAYOUTS[layout](records[:12]))


@pytest.mark.parametrize(
    "content",
    [
        json.dumps({f"p{n}": ["a"] for n in range(201)}),
        json.dumps({f"p{n}": {"authors": ["a"]} for n in range(201)}),
        *(
            LAYOUTS[layout]([{"id": f"p{n}", "authors": "a"} for n in range(201)])
            for layout in ("records", "lines", "columns", "xlsx")
        ),
    ],
    ids=["mapped", "keyed", "records", "lines", "columns", "xlsx"],
)
def test_a_format_that_is_slow_to_parse_is_counted_first(content, monkeypatch):
    monkeypatch.setattr(papers, "LAYOUT", replace(papers.LAYOUT, most_papers=201))
    assert len(read(content)[0]) == 201
    monkeypatch.setattr(papers, "LAYOUT", replace(papers.LAYOUT, most_papers=200))
    monkeypatch.delattr("nominate_openreview.files.sheets.json_sheet")
    monkeypatch.delattr("openpyxl.load_workbook")
    with pytest.raises(InputError, match="limit of 200 papers"):
        read(content)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.lists(st.lists(st.text('a ,"\r\n', max_size=5).map(str.lstrip), min_size=2), min_size=1))
def test_sound_csv_is_read_whole_wherever_a_stretch_ends(rows):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sheets, "_STRETCH", 7)
        assert list(sheets.text_sheets(sheet(*rows), None)[0].rows()) == rows


def test_the_ids_of_authors_do_not_count_as_papers(monkeypatch):
    monkeypatch.setattr(papers, "LAYOUT", replace(papers.LAYOUT, most_papers=2))
    records = [{"id": n, "authors": [{"id": f"a{n}"}, {"id": f"b{n}"}]} for n in range(2)]
    assert len(read(json.dumps(records))[0]) == 2
