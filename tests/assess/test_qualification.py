"""The kinds of publication, and whether each counts. The labels are model-labelled."""

from datetime import UTC, datetime

import pytest

from nominate_openreview.assess.career import NO_CAREER, stated_career
from nominate_openreview.assess.qualification import judge
from nominate_openreview.assess.venues import rules_for
from nominate_openreview.core.people import Person, Publication
from nominate_openreview.core.rules import QualificationRule, Route
from nominate_openreview.platform.publications import publication_in
from tests.support import BO, COLM, CY, ICLR_2026, ICLR_2027, ICML

DEADLINE = datetime(2026, 9, 19, tzinfo=UTC)
EARLY, LATE = 1_700_000_000_000, 1_795_000_000_000
DBLP = "DBLP.org/-/Record"
ORCID = "OpenReview.net/Public_Article/ORCID.org/-/Record"
ARR, NEURIPS = "aclweb.org/ACL/ARR/2027/January", "NeurIPS.cc/2026/Conference"

LISTED = {
    "ICLR": ["ICLR 2021", "ICLR (Poster) 2018"],
    "NeurIPS": ["NeurIPS 2022", "NIPS 2016", "NeurIPS Datasets and Benchmarks 2021"],
    "ICML": ["ICML 2020", "ICML (3) 2013"],
    "UAI": ["UAI 2021"],
    "AISTATS": ["AISTATS 2022"],
    "JMLR": ["J. Mach. Learn. Res. 2021"],
    "TMLR": ["Trans. Mach. Learn. Res. 2023"],
    "ACL": ["ACL (2) 2022", "ACL (Findings) 2023", "ACL/IJCNLP (1) 2021"],
    "EMNLP": ["EMNLP 2022", "EMNLP (Findings) 2021", "EMNLP/IJCNLP (1) 2019"],
    "EACL": ["EACL (1) 2024"],
    "NAACL": ["NAACL-HLT 2022", "HLT-NAACL 2016", "NAACL (Short Papers) 2024"],
    "IJCNLP-AACL": ["AACL/IJCNLP (1) 2022", "IJCNLP (1) 2023"],
    "CL": ["Comput. Linguistics 2022"],
    "TACL": ["Trans. Assoc. Comput. Linguistics 2020"],
    "COLM": ["COLM 2024"],
    "CVPR": ["CVPR 2021", "CVPR (1) 2005"],
    "ICCV": ["ICCV 2023"],
    "ECCV": ["ECCV (27) 2022"],
    "PAMI": ["IEEE Trans. Pattern Anal. Mach. Intell. 2023"],
    "3DV": ["3DV 2022"],
    "AAAI": ["AAAI 2023"],
    "IJCAI": ["IJCAI 2021"],
    "JAIR": ["J. Artif. Intell. Res. 2022"],
    "ICRA": ["ICRA 2023"],
    "IROS": ["IROS 2022"],
    "RSS": ["Robotics: Science and Systems 2021"],
    "CoRL": ["CoRL 2022"],
    "KDD": ["KDD 2023", "KDD (1) 2025"],
    "COLT": ["COLT 2020"],
}
NEAR_MISSES = [
    "ICMLA 2022", "PAKDD (2) 2023", "ECML/PKDD (1) 2022", "CVPR Workshops 2023", "ICCVW 2021",
    "ICCV (Workshops) 2023", "ECCV Workshops (4) 2022", "AAAI Spring Symposium: MAKE 2022",
    "AAAI Fall Symposia 2020", "ICCD 2021", "ACL (demo) 2022", "ACL (student) 2023", "ACL (3) 2024",
    "EMNLP (Industry Track) 2023", "NAACL-HLT (Demonstrations) 2021", "RepL4NLP@ACL 2020",
    "Tiny Papers @ ICLR 2023", "CoRR 2023", "COLING 2022", "SIGKDD Explor. 2021", "ICRAI 2022",
    "Mach. Learn. 2022", "Pattern Anal. Appl. 2021", "CLEF 2022", "NeurIPS (Competition) 2021",
]  # fmt: skip


def note(venue, venue_id=None, invitation=None, *, v1=False, date=EARLY, title="T", first=BO):
    content = {"title": title, "venue": venue, "venueid": venue_id, "authorids": [first, BO]}
    if v1:
        return {"invitation": invitation, "content": content, "pdate": date}
    wrapped = {key: {"value": value} for key, value in content.items() if value is not None}
    return {"invitations": [invitation], "content": wrapped, "pdate": date}


def verdict(*notes, venue=ICLR_2027, position=None):
    found = filter(None, (publication_in(each, Person(id=BO)) for each in notes))
    career = stated_career(position) if position else NO_CAREER
    return judge(rules_for(venue, {}).rules.qualification, found, DEADLINE, career)


def test_every_listed_venue_has_a_case():
    assert set(LISTED) == set(rules_for(ICLR_2027, {}).rules.qualification.venues)


@pytest.mark.parametrize("text", [text for texts in LISTED.values() for text in texts])
def test_dblp_spellings_count(text):
    assert verdict(note(text, None, DBLP)).status == "qualified"


@pytest.mark.parametrize("text", NEAR_MISSES)
def test_near_misses_do_not_even_under_a_listed_id(text):
    assert verdict(note(text, "dblp.org/conf/CVPR/2022", DBLP)).status == "unqualified"


BLIND = "ICLR.cc/2019/Conference/-/Blind_Submission"
KINDS = {
    "qualified": [
        note("ICML 2024 Oral", "ICML.cc/2024/Conference"),
        note("Accepted by TMLR", "TMLR"),
        note("EMNLP 2023 Findings", "EMNLP/2023/Conference"),
        note("NeurIPS 2023 Poster", "NeurIPS.cc/2023/Track/Datasets_and_Benchmarks"),
        note("NeurIPS 2025 poster", "NeurIPS.cc/2025/Datasets_and_Benchmarks_Track"),
        note("ICLR 2023 notable top 25%", "ICLR.cc/2023/Conference", v1=True, date=None),
        note("ICLR 2017 Oral", "ICLR.cc/2017/conference", v1=True),
        note(None, None, BLIND, v1=True),
        note("UAI 2019", "dblp.org/conf/UAI/2019", "dblp.org/-/record", v1=True),
        note("CVPR 2026", "OpenReview.net/Public_Article", DBLP, date=LATE),
    ],
    "unqualified": [
        note("ICLR 2027 Conference Submission", "ICLR.cc/2027/Conference/Submission"),
        note("Submitted to ICLR 2026", "ICLR.cc/2026/Conference/Rejected_Submission"),
        note("Submitted to ICLR 2023", "ICLR.cc/2023/Conference", v1=True),
        note("NeurIPS 2022 Submitted", "NeurIPS.cc/2022/Conference", v1=True),
        note(None, None, BLIND, v1=True, date=None),
        note("", "", "ICLR.cc/2021/Conference/-/Withdrawn_Submission", v1=True, date=None),
        note("Under review for TMLR", "TMLR/Under_Review"),
        note("Kites 2025 Poster", "ICML.cc/2025/Workshop/Kites"),
        note("ICML 2025 poster", "ICML.cc/2025/Position_Paper_Track"),
        note("ICLR 2024 Blogpost", "ICLR.cc/2024/BlogPosts"),
        note("Notable", "ICLR.cc/2023/TinyPapers"),
        note("NeurIPS 2025", "NeurIPS.cc/2025/Competition_Track"),
        note("ACL ARR 2024 June", "aclweb.org/ACL/ARR/2024/June"),
        note("EX 2025 Poster", "EX.cc/2025/Conference"),
        note("NeurIPS 2026 Poster", "NeurIPS.cc/2026/Conference"),
        note("Accepted by TMLR", "TMLR", date=LATE),
        note("ICML 2024 Kites Workshop", "OpenReview.net/Archive"),
    ],
    "unknown": [
        note("ICML 2024", "OpenReview.net/Archive"),
        note("J. Mach. Learn. Res. 2026", None, DBLP, date=LATE),
    ],
}


@pytest.mark.parametrize(("status", "found"), [(s, n) for s, notes in KINDS.items() for n in notes])
def test_each_kind_of_note(status, found):
    assert verdict(found).status == status


def papers(number, first=BO, venue="ICML 2023"):
    return [note(venue, None, DBLP, title=f"Paper {first} {n}", first=first) for n in range(number)]


def test_the_evidence_is_the_qualifying_paper():
    assert verdict(note("COLT 2020", None, DBLP, title="Kites")).evidence == 'COLT 2020: "Kites"'


def test_a_paper_counts_once_however_often_it_was_imported():
    own = note("ICML 2023 Poster", "ICML.cc/2023/Conference", title="Sparse Kites")
    imported = note("ICML 2023", None, DBLP, title="Sparse kites.")
    assert verdict(own, imported, venue=ICML).status == "unqualified"
    assert verdict(own, imported, *papers(1), venue=ICML).status == "qualified"


@pytest.mark.parametrize(
    ("venue", "notes", "position", "status"),
    [
        (COLM, papers(5, first=CY), None, "unqualified"),
        (COLM, papers(2), None, "qualified"),
        ("NeurIPS.cc/2026/Conference", papers(3, first=CY) + papers(1), None, "unqualified"),
        ("NeurIPS.cc/2026/Conference", papers(5, first=CY), None, "qualified"),
        (ICLR_2026, papers(1, venue="J. Kite Res. 2022"), None, "unknown"),
        ("aistats.org/AISTATS/2027/Conference", papers(9), "Professor", "unknown"),
    ],
)
def test_each_venues_rule(venue, notes, position, status):
    assert verdict(*notes, venue=venue, position=position).status == status


def test_what_cannot_be_placed_on_a_profile_is_unknown():
    for venue in (None, "", "2021", "Bo Marsh"):
        assert verdict(note(venue, "OpenReview.net/Public_Article", ORCID)).status == "unknown"
    assert verdict(note(None, None, ORCID.replace("ORCID", "arXiv"))).status == "unqualified"
    assert verdict(note("KDD 2025", "KDD.org/2025/ADS_Track_August")).status == "unknown"


@pytest.mark.parametrize(
    ("positions", "statuses"),
    [
        (["Postdoc", "Assistant Professor", "Research Fellow", "Lecturer"], "-++"),
        (["PhD student", "PhD Research Fellow", "Doctoral Research Fellow", "Ph.D. Intern"], "--+"),
        (["Doctoral Researcher", "MS/PhD student", "DPhil candidate", "PhD Researcher"], "--+"),
        (["MS student", "Master's Student", "M.Sc. candidate", "Master", "MPhil student"], "---"),
        (["Undergrad student", "Undergraduate Researcher", "BSc student", "Bachelor"], "---"),
        (["PhD", "Researcher, PhD"], "-?+"),
        (["Researcher", "Senior Research Scientist", "Professional Staff"], "-??"),
        (["Engineer", "Intern", "Graduate Student", "Research Assistant", "CTO", None], "-??"),
        (["Engineer, MSc", "Master Inventor", "Director of Undergraduate Studies"], "-??"),
    ],
)
def test_arr_asks_more_of_earlier_stages(positions, statuses):
    """Each mark is the verdict on 1 major paper, on 2, and on those and one elsewhere."""
    marks = {"qualified": "+", "unqualified": "-", "unknown": "?"}
    third = note("ICRA 2021", None, DBLP, title="Elsewhere")
    for position in positions:
        profiles = (papers(1), papers(2), [*papers(2), third])
        found = (verdict(*notes, venue=ARR, position=position).status for notes in profiles)
        assert "".join(map(marks.get, found)) == statuses, position


@pytest.mark.parametrize(
    ("third", "status"), [("CoRR 2022", "unqualified"), ("BlackboxNLP@EMNLP 2022", "unknown")]
)
def test_a_doctoral_students_third_paper_must_be_reviewed(third, status):
    notes = [*papers(2), note(third, None, DBLP)]
    assert verdict(*notes, venue=ARR, position="PhD student").status == status


@pytest.mark.parametrize(
    ("venue", "notes", "position", "shortfall", "evidence"),
    [
        (ICLR_2027, [], None, "no-papers", "their profile lists no published paper"),
        (ICLR_2027, papers(3, venue="WACV 2022"), None, "papers",
         "their profile lists 3 papers, but none at a listed venue"),
        (ICLR_2027, papers(1, venue="ACL (demo) 2022"), None, "papers",
         "their profile lists 1 paper, but none in the main track of a listed venue"),
        (ICLR_2027, papers(1, venue="NeurIPS 2026"), None, "no-papers",
         "their profile lists 1 paper, but none that counts was accepted by the deadline"),
        (NEURIPS, papers(120, venue="CoRR 2022"), None, "no-papers",
         "their profile lists 120 papers, but no full, peer-reviewed paper"),
        (ICML, papers(1), None, "papers",
         "their profile lists 1 paper that counts, but 2 are needed"),
        (COLM, papers(4, first=CY), None, "first-author",
         "their profile lists 4 papers, of which 0 count as first author; the rule needs 2"),
        (ARR, papers(2), "PhD student", "papers",
         "their profile lists 2 papers, but a PhD student needs 3 peer-reviewed papers"),
        (ARR, papers(9), "MS student", "stage",
         "a master's student, whom the venue does not accept"),
    ],
)  # fmt: skip
def test_unqualified_says_what_was_looked_at(venue, notes, position, shortfall, evidence):
    found = verdict(*notes, venue=venue, position=position)
    assert found.status == "unqualified"
    assert found.shortfall == shortfall
    assert found.evidence.split("; the people file")[0] == evidence


@pytest.mark.parametrize(
    ("others", "recent_only"),
    [
        ([], True),
        ([note("WACV 2022", None, DBLP)], True),
        ([note("CVPR 2025", None, DBLP)], False),
        ([note("ICML 2026", None, DBLP)], False),
        ([note("ICML 2024", "OpenReview.net/Archive")], None),
        ([note("Conference on Robot Learning", None, ORCID, date=None)], None),
    ],
)
def test_qualifying_by_a_recent_edition_alone_is_noticed(others, recent_only):
    text = "Proceedings of the AAAI Conference on Artificial Intelligence"
    found = verdict(note(text, None, ORCID, title="New", date=1_775_000_000_000), *others)
    assert found.status == "qualified"
    assert found.recent_only is recent_only


@pytest.mark.parametrize(
    ("listed", "text", "status"),
    [
        ("MICCAI", "MICCAI (4) 2021", "qualified"),
        ("WACV", "Winter Conference on Applications of Computer Vision (WACV)", "qualified"),
        ("WACV", "WACV (Workshops) 2022", "unqualified"),
        ("TPAMI", "IEEE Trans. Pattern Anal. Mach. Intell. 2020", "qualified"),
        ("Kite Studies", "Kite Studies 2020", "qualified"),
        ("Kite Studies", "Applied Kite Studies", "unqualified"),
    ],
)
def test_a_config_may_list_any_venue(listed, text, status):
    rule = QualificationRule(routes=(Route(),), venues=(listed,))
    assert judge(rule, [Publication(venue=text, source="import")], DEADLINE).status == status


def with_content(found, **fields):
    return found | {"content": found["content"] | {k: {"value": v} for k, v in fields.items()}}


def with_pages(venue, pages, title="T"):
    bibtex = f"@inproceedings{{DBLP:x,\n  numpages={{2}},\n  {pages},\n  year={{2024}}\n}}"
    return with_content(note(venue, None, DBLP, title=title), _bibtex=bibtex)


@pytest.mark.parametrize(
    ("venue", "pages", "status"),
    [
        ("IJCAI 2024", "pages={8700-8703}", "unqualified"),
        ("IJCAI 2023", 'pages = "7100--7104"', "unqualified"),
        ("AAAI 2024", "PAGES = {23700\u201323702}", "unqualified"),
        ("AAAI 2012", "pages={2401-2402}", "unqualified"),
        ("IJCAI 2024", "pages={100-105}", "unknown"),
        ("AAAI 2008", "pages={100-104}", "unknown"),
        ("IJCAI 2011", "pages={100-105}", "qualified"),
        ("IJCAI 2024", "pages={100-106}", "qualified"),
        ("ACL (2) 2023", "pages={100-103}", "qualified"),
        ("IJCAI 2024", "pages={8700}", "qualified"),
        ("IJCAI 2024", "pages={8700-03}", "qualified"),
        ("IJCAI 2024", "pages={12:1-12:20}", "qualified"),
        ("IJCAI 2024", "note={x}", "qualified"),
    ],
)
def test_the_page_range_tells_a_side_track(venue, pages, status):
    assert verdict(with_pages(venue, pages)).status == status


def test_a_second_import_without_pages_does_not_make_a_demo_count():
    demo = with_pages("IJCAI 2024", "pages={8700-8703}")
    assert verdict(demo, note("IJCAI 2024", None, ORCID)).status == "unqualified"
    assert verdict(demo, note("AAAI 2025", None, ORCID)).status == "qualified"


@pytest.mark.parametrize(
    ("venue", "title", "status"),
    [
        ("COLT 2024", "Kites in Wind (Extended Abstract)", "qualified"),
        ("COLT 2024", "Kites in Wind: Extended Abstract.", "qualified"),
        ("COLT 2024", "Kites in Wind (Invited Talk)", "unqualified"),
        ("IJCAI 2024", "Kites in Wind (Extended Abstract)", "unqualified"),
    ],
)
def test_colt_prints_accepted_papers_as_extended_abstracts(venue, title, status):
    assert verdict(note(venue, None, DBLP, title=title)).status == status


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("ECAI 2023", "qualified"),
        ("AAMAS 2022", "qualified"),
        ("KR 2021", "qualified"),
        ("ICAPS 2020", "qualified"),
        ("Artif. Intell. 2021", "qualified"),
        ("Artificial Intelligence", "qualified"),
        ("Artif. Intell. Rev. 2021", "unqualified"),
        ("J. Artif. Intell. Res. 2022", "unqualified"),
        ("J. Mach. Learn. Res. 2021", "unqualified"),
    ],
)
def test_ijcais_list(text, status):
    assert verdict(*papers(5, venue=text), venue="ijcai.org/IJCAI/2027/Conference").status == status


EMAILS = ["a@uni.example", "b@uni.example"]


@pytest.mark.parametrize(
    ("ids", "names", "first"),
    [
        ([BO, CY], None, True),
        ([CY, BO], None, False),
        (["cy@uni.example", BO], None, False),
        ([CY, "b@uni.example"], None, False),
        (EMAILS, ["Bo Marsh", "Cy Fenn"], True),
        (EMAILS, ["B\u00d6 MARSH*", "Cy Fenn"], True),
        (EMAILS, ["Cy Fenn", "Bo Marsh"], False),
        (EMAILS, ["B. Marsh", "Cy Fenn"], None),
        (EMAILS, ["Bo Marsh", "Bo Marsh"], None),
        (EMAILS, None, None),
        (["", ""], ["Bo Marsh", "Cy Fenn"], True),
        ([BO], ["Cy Fenn", "Bo Marsh"], False),
        ([], [None, 7], None),
    ],
)
def test_the_author_position_is_known_only_if_the_list_shows_it(ids, names, first):
    found = with_content(note("ICLR 2020", None, DBLP), authorids=ids, authors=names)
    assert publication_in(found, Person(id=BO, name="Bo Marsh")).first_author is first
