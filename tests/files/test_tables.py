import io
import json
import unicodedata
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from nominate_openreview import InputError, load_portfolio, load_settings
from nominate_openreview.files import decoding, papers, workbooks
from tests.support import write

ZOE, BO, CY = "~Zoë_O'Wren1", "~Bo_Marsh2", "cy@lab.example"
PAPERS = [("1", "Kites, Café", (ZOE, BO), (BO,)), ("2", "Ladders", (CY,), ())]
CLEAN = f'id,title,authorids,nominee\n1,"Kites, Café",{ZOE}|{BO},{BO}\n2,Ladders,{CY},\n'
RECORDS = [{"id": i, "title": t, "authorids": a, "nominee": n} for i, t, a, n in PAPERS]


def workbook(*sheets, formats=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    for cell, pattern in formats:
        sheet[cell].number_format = pattern
    book.save(content := io.BytesIO())
    return content.getvalue()


def with_authors(cell):
    return CLEAN.replace(f"{ZOE}|{BO}", cell)


SAVED = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "decomposed": unicodedata.normalize("NFD", CLEAN),
    "stray byte": f"{CLEAN}\n# Zoë's café: ".encode() + b"\xe9",
    "fenced": f"```csv\n{CLEAN}```\n",
    "float ids": CLEAN.replace("\n1,", "\n1.0,"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";").replace("; ", ", "),
    "tabs": CLEAN.replace(",", "\t").replace("\t ", ", "),
    "title and empty rows": "Our papers,,,\n\n" + CLEAN.replace("\n", "\n,,,\n"),
    "headers": CLEAN.replace("id,title,authorids,nominee", " Forum ,TITLE,Author IDs,Nominee"),
    "authors": CLEAN.replace("id,title,authorids", "number,title,authors"),
    "undefined": CLEAN.replace(f"{CY},", f"{CY},undefined"),
    "addresses": with_authors(f"https://openreview.net/profile?id=~Zo%C3%AB_O'Wren1|{BO}").replace(
        "\n1,", "\nhttps://openreview.net/forum?id=1&noteId=x,"
    ),
    "commas": with_authors(f'"{ZOE}, {BO}"'),
    "semicolon list": with_authors(f"{ZOE}; {BO}"),
    "python list": with_authors('"{}"'.format(repr([ZOE, BO]).replace('"', '""'))),
    "nominee by name": CLEAN.replace(f",{BO}\n", ",bo marsh\n"),
    "repeated row": f"{CLEAN}2,Ladders,{CY},\n",
    "row an author": (
        f'id,title,author id,nominee\n1,"Kites, Café",{ZOE},\n1,,{BO},x\n2,Ladders,{CY},no\n'
    ),
    "json": json.dumps(RECORDS),
    "wrapped json": json.dumps({"papers": RECORDS}).encode("utf-16"),
    "json lines": "\n".join(map(json.dumps, RECORDS)),
    "xlsx": workbook(
        [["Notes"]],
        [
            ["Our papers"],
            ["ID", "Title", "authorids", "nominee"],
            [1, "Kites, Café", f"{ZOE}\n{BO}", BO],
            [],
            [2.0, "Ladders", CY],
        ],
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_papers_table_reads_the_same_however_it_was_saved(form):
    found = load_portfolio(write("papers", SAVED[form])).papers
    assert [(paper.id, paper.title, paper.authors, paper.current) for paper in found] == PAPERS


@pytest.mark.parametrize(
    "content",
    [
        f"id,risk,qualified,max_papers\n{ZOE},0.05,yes,2\n{BO},,no,\n",
        f"ID;Risk;Qualified;Max papers\n{ZOE};0,05;x;2,0\n{BO};undefined;FALSE;-\n".encode(
            "cp1252"
        ),
        f"id\trisk\tqualified\tmax-papers\n{ZOE}\t5 %\tTRUE\t2\n{BO}\t\t0\n".encode("utf-16"),
        f"Profile ID,Risk (%),Eligible,max\n{ZOE},5,Y,2\n{BO},,N,\n",
        json.dumps({ZOE: {"risk": 0.05, "qualified": True, "max": 2}, BO: {"qualified": False}}),
        workbook(
            [["id", "risk", "qualified", "max_papers"], [ZOE, 0.05, True, 2], [BO, None, False]],
            formats=[("B2", "0%")],
        ),
    ],
    ids=["clean", "european", "tsv", "percent heading", "json", "xlsx"],
)
def test_a_people_file_reads_the_same_however_it_was_saved(content):
    rows = load_settings(people=write("people", content)).people_rows
    found = [(row.id, row.risk, row.qualified, row.max_papers) for row in rows]
    assert found == [(ZOE, 0.05, True, 2), (BO, None, False, None)]


def test_a_guessed_code_page_is_owned_up_to():
    table = "id,title,authorids\n1,Обучение воздушных змеев без учителя,~Ivan_Wren1\n"
    portfolio = load_portfolio(write("papers.csv", table.encode("cp1251")))
    assert portfolio.papers[0].title.startswith("Обучение")
    assert "read as cp1251" in portfolio.warnings[0]


def test_every_ambiguity_is_listed_at_once_with_its_place(cli):
    write("papers.csv", "id,authorids\n1,~Bo_Marsh1|~Bo_Marsh2\n2,a|b\n2,a|c\n,a\n")
    write("people.csv", "id,risk,qualified\na,5,maybe\nBo Marsh,0.1,\nb,0.1,\nb,0.2,\n")
    result = cli("plan", "--papers", "papers.csv", "--people", "people.csv")
    assert result.code == 1
    assert result.out == ""
    for problem in (
        "people.csv, row 2, column risk: 5 is more than a certainty. If you mean percent, write 5%",
        "people.csv, row 2, column qualified: 'maybe'",
        "people.csv, row 3, column id: 'Bo Marsh' fits ~Bo_Marsh1 and ~Bo_Marsh2",
        "people.csv, row 5, column risk: disagrees with people.csv, row 4",
        "papers.csv, row 4, column authorids: disagrees with row 3",
        "papers.csv, row 5, column id: no paper id",
    ):
        assert problem in result.err


def test_a_stranger_or_an_unread_column_is_a_warning_with_the_nearest_match(cli):
    people = write("people.csv", "id,risk,qualifed\n~Bo_Marsh3,0.1,no\n")
    result = cli("plan", "--papers", write("papers.csv", CLEAN), "--people", people)
    assert result.code == 0
    assert f"Did you mean '{BO}'?" in result.said
    assert "Did you mean 'qualified'?" in result.said


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "no header"),
        ("name,age\nBo,3\n", "no column holds the papers' ids or titles. .* 'name' and 'age'"),
        ("id,authorids\n1,a,b\n", "row 2: more cells than headings"),
        ('id,authorids\n1,"a\n2,b\n', "quotes do not pair up"),
        ("id,authorids,authorids\n1,a,b\n", "two columns"),
        ('[{"id": 1, "authorids": ', "not valid JSON"),
        (b"PK\x03\x04broken", "not a workbook"),
        (b"\xd0\xcf\x11\xe0", "old or encrypted"),
        (b"%PDF-1.7 \x00\x01\x02 and so on", "not a text file"),
        (workbook(*[[["id", "authorids"], [1, "a"]]] * 2), "Hide or remove all but one"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_a_file_that_cannot_be_read_says_why(content, words):
    with pytest.raises(InputError, match=words):
        load_portfolio(write("papers", content))


def test_a_missing_file_or_a_folder_is_a_clear_error(tmp_path):
    for path in ("absent.csv", tmp_path):
        with pytest.raises(InputError, match="Cannot read"):
            load_portfolio(path)


def test_each_limit_is_enforced(monkeypatch):
    with write("huge.csv", "").open("wb") as file:
        file.truncate(decoding.LARGEST_FILE + 1)
    with pytest.raises(InputError, match="limit of 200 MB"):
        load_portfolio("huge.csv")
    monkeypatch.setattr(workbooks, "LARGEST_UNPACKED", 2**20)
    with zipfile.ZipFile("bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", bytes(2**21))
    with pytest.raises(InputError, match="unpacks to more"):
        load_portfolio("bomb.xlsx")
    monkeypatch.setattr(papers, "LAYOUT", replace(papers.LAYOUT, most_papers=1))
    with pytest.raises(InputError, match="more than the limit of 1 papers"):
        load_portfolio(write("papers.csv", CLEAN))
