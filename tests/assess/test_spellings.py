"""Venue texts and titles as DBLP, ORCID and Crossref write them. Labels are model-labelled."""

# ruff: noqa: E501

from datetime import UTC, datetime

import pytest

from nominate_openreview.assess.outlets import named
from nominate_openreview.assess.qualification import judge
from nominate_openreview.assess.venues import presets, rules_for
from nominate_openreview.core.people import Publication
from nominate_openreview.core.rules import QualificationRule, Route
from tests.support import ICLR_2027

ICLR_LIST = rules_for(ICLR_2027, {}).rules.qualification.venues
ARR_LIST = rules_for("aclweb.org/ACL/ARR/2027/January", {}).rules.qualification.venues
BOTH = {"venues": (*ICLR_LIST, *ARR_LIST)}
ARCHIVAL = {"other_venues": "count"}

SPELLINGS = """
ICLR | 9th International Conference on Learning Representations, ICLR 2021, Virtual Event, Austria, May 3-7, 2021
ICLR | ICLR 2021 - 9th International Conference on Learning Representations
ICLR | 5th International Conference on Learning Representations, ICLR 2017 - Conference Track Proceedings
ICLR | The Twelfth International Conference on Learning Representations
NeurIPS | Advances in Neural Information Processing Systems 33: Annual Conference on Neural Information Processing Systems 2020, NeurIPS 2020, December 6-12, 2020, virtual
NeurIPS | Thirty-seventh Conference on Neural Information Processing Systems Datasets and Benchmarks Track
NeurIPS | NeurIPS2021
NeurIPS | ADVANCES IN NEURAL INFORMATION PROCESSING SYSTEMS 31 (NIPS 2018)
ICML | Proceedings of the 25th international conference on Machine learning - ICML '08
ICML | Proceedings of the 38th International Conference on Machine Learning, PMLR 139
ICML | Proceedings of Machine Learning Research (ICML 2021)
ICML | INTERNATIONAL CONFERENCE ON MACHINE LEARNING, VOL 119
UAI | Proceedings of the Thirty-Eighth Conference on Uncertainty in Artificial Intelligence
AISTATS | Proceedings of The 25th International Conference on Artificial Intelligence and Statistics
COLT | Proceedings of Thirty Fifth Conference on Learning Theory
COLM | First Conference on Language Modeling
AAAI | AAAI 2020 - 34th AAAI Conference on Artificial Intelligence
AAAI | Proceedings of the 36th AAAI Conference on Artificial Intelligence, AAAI 2022
AAAI | Thirty-Fifth AAAI Conference on Artificial Intelligence, AAAI 2021, Thirty-Third Conference on Innovative Applications of Artificial Intelligence, IAAI 2021
IJCAI | Proceedings of the Twenty-Ninth International Joint Conference on Artificial Intelligence, IJCAI-20
IJCAI | Proceedings of the Thirty-ThirdInternational Joint Conference on Artificial Intelligence
JMLR | The Journal of Machine Learning Research | J Mach Learn Res | Journal of Machine Learning Research (JMLR) | Journal of machine learning research : JMLR
TMLR | Transactions on Machine Learning Research
JAIR | Journal of Artificial Intelligence Research
ACL | Proceedings of the 60th Annual Meeting of the Association for Computational Linguistics (Volume 2: Short Papers)
ACL | Findings of the Association for Computational Linguistics ACL 2024 | Findings of the Association for Computational Linguistics
ACL | Proceedings of the 59th Annual Meeting of the Association for Computational Linguistics and the 11th International Joint Conference on Natural Language Processing (Volume 1: Long Papers)
ACL | Proceedings of the 40th Annual Meeting on Association for Computational Linguistics - ACL '02
EMNLP | EMNLP 2020 - 2020 Conference on Empirical Methods in Natural Language Processing, Proceedings of the Conference
EACL | Proceedings of the 16th Conference of the European Chapter of the Association for Computational Linguistics: Main Volume
NAACL | Proceedings of the 2019 Conference of the North | Findings of the Association for Computational Linguistics: NAACL 2022
NAACL | Proceedings of the 2025 Conference of the Nations of the Americas Chapter of the Association for Computational Linguistics: Human Language Technologies (Volume 1: Long Papers)
IJCNLP-AACL | Proceedings of the 2nd Conference of the Asia-Pacific Chapter of the Association for Computational Linguistics and the 12th International Joint Conference on Natural Language Processing
HLT | HLT 2001 | Proceedings of the first international conference on Human language technology research
COLING | COLING 2020 | LREC/COLING 2024 | Proceedings of the 29th International Conference on Computational Linguistics
CoNLL | CoNLL 2019 | Proceedings of the 27th Conference on Computational Natural Language Learning (CoNLL)
LREC | Proceedings of the Thirteenth Language Resources and Evaluation Conference
LREC | Proceedings of the 2024 Joint International Conference on Computational Linguistics, Language Resources and Evaluation (LREC-COLING 2024)
*SEM | *SEM@NAACL-HLT 2018 | *SEM 2021 | Proceedings of the 11th Joint Conference on Lexical and Computational Semantics (*SEM 2022)
SCiL | SCiL 2021 | Proceedings of the Society for Computation in Linguistics
Interspeech | Interspeech 2021 | Proceedings of the Annual Conference of the International Speech Communication Association, INTERSPEECH
ICASSP | ICASSP (4) 2006 | ICASSP 2022 - 2022 IEEE International Conference on Acoustics, Speech and Signal Processing (ICASSP)
ICASSP | ICASSP, IEEE International Conference on Acoustics, Speech and Signal Processing - Proceedings
CL | Computational Linguistics | Comput. Linguist.
TACL | Transactions of the Association for Computational Linguistics
CVPR | Proceedings of the IEEE Computer Society Conference on Computer Vision and Pattern Recognition | 2005 IEEE Computer Society Conference on Computer Vision and Pattern Recognition (CVPR'05)
ICCV | 2021 IEEE/CVF International Conference on Computer Vision (ICCV)
ECCV | Computer Vision - ECCV 2020 - 16th European Conference, Glasgow, UK, August 23-28, 2020, Proceedings, Part XII | Computer Vision -- ECCV 2018
3DV | 2022 International Conference on 3D Vision (3DV) | Proceedings - 2020 International Conference on 3D Vision, 3DV 2020
PAMI | IEEE Transactions on Pattern Analysis & Machine Intelligence | IEEE TPAMI
ICRA | Proceedings - IEEE International Conference on Robotics and Automation | 2023 IEEE International Conference on Robotics and Automation (ICRA)
IROS | IEEE International Conference on Intelligent Robots and Systems
RSS | Robotics: Science and Systems XIX | Proceedings of Robotics: Science and Systems
CoRL | 7th Annual Conference on Robot Learning
KDD | Proceedings of the 31st ACM SIGKDD Conference on Knowledge Discovery and Data Mining V.1 | KDD '21: The 27th ACM SIGKDD Conference on Knowledge Discovery and Data Mining
WWW | Proceedings of the 2018 World Wide Web Conference on World Wide Web - WWW '18 | WWW 2021 | Proceedings of the ACM on Web Conference 2024 | The World Wide Web Conference | Proceedings of the 26th International Conference on World Wide Web
SIGIR | Proceedings of the 45th International ACM SIGIR Conference on Research and Development in Information Retrieval
ECIR | ECIR (2) 2022 | Advances in Information Retrieval - 44th European Conference on IR Research, ECIR 2022
ICWSM | ICWSM 2020 | Proceedings of the International AAAI Conference on Web and Social Media
FAccT | FAccT 2022 | FAT* 2020 | 2022 ACM Conference on Fairness Accountability and Transparency
AIES | AIES 2021 | Proceedings of the 2023 AAAI/ACM Conference on AI, Ethics, and Society
CHI | CHI 2021 | Proceedings of the 2020 CHI Conference on Human Factors in Computing Systems | Conference on Human Factors in Computing Systems - Proceedings
ICSE | ICSE (1) 2015 | 2023 IEEE/ACM 45th International Conference on Software Engineering (ICSE)
FSE | ESEC/SIGSOFT FSE 2021 | SIGSOFT FSE 2016 | Proc. ACM Softw. Eng. 2024
FSE | Proceedings of the 30th ACM Joint European Software Engineering Conference and Symposium on the Foundations of Software Engineering
ASE | ASE 2022 | 2021 36th IEEE/ACM International Conference on Automated Software Engineering (ASE)
Applied Linguistics | Appl. Linguist.
Cognition | COGNITION
Cognitive Science | Cogn. Sci. 2021
Constructions and Frames | Constructions & Frames
Glossa | Glossa: a journal of general linguistics
International Journal of Multilingualism | Int. J. Multiling.
Language | Language 2019
Language Acquisition | Lang. Acquis.
Language Learning | Lang. Learn.
Linguistic Inquiry | Linguist. Inq.
Linguistic Typology | Linguist. Typol.
Linguistics and Philosophy | Linguistics & Philosophy
Natural Language and Linguistic Theory | Natural Language &amp; Linguistic Theory | Nat. Lang. Linguist. Theory
Journal of Child Language | J. Child Lang.
Journal of Linguistics | J. Linguist.
Journal of Logic, Language and Information | J. Log. Lang. Inf. 2020
Journal of Memory and Language | J. Mem. Lang.
Journal of Phonetics | J. Phonetics 2018
Journal of Pragmatics | J. Pragmat.
Journal of Semantics | J. Semant. 2019
Journal of the International Phonetic Association | J. Int. Phon. Assoc.
"""

UNLISTED = """
International Conference on Machine Learning and Cybernetics | Asian Conference on Machine Learning
International Conference on Machine Learning, Big Data and Cloud Computing | Machine Learning
Asian Conference on Computer Vision | Computer Vision - ACCV 2020 | IET Computer Vision
International Journal of Computer Vision | International Conference on Computer Vision Systems
International Conference on Pattern Recognition (ICPR) | Pattern Recognition and Computer Vision
Pacific-Asia Conference on Knowledge Discovery and Data Mining | Data Min. Knowl. Discov. 2020
International Conference on Neural Information Processing | Neural Information Processing
International Conference on Algorithmic Learning Theory | European Conference on Artificial Intelligence
IEEE Robotics and Automation Letters | IEEE Transactions on Robotics | Artificial Intelligence
Proceedings of the AAAI Conference on Human Computation and Crowdsourcing | IJCNN 2021
Language and Cognition | Bilingualism: Language and Cognition | Language, Cognition and Neuroscience
First Language | Language Learning & Technology | Language Resources and Evaluation | CoG 2021
Lang. Resour. Evaluation 2020 | Trends in Cognitive Sciences | CogSci 2021 | Linguistics
Proceedings of the Annual Meeting of the Cognitive Science Society | Applied Linguistics Review
CHI PLAY 2021 | SIGIR Forum 2020 | SIGIR-AP 2023 | World Wide Web | Autom. Softw. Eng. 2020
IEEE Transactions on Software Engineering | Proceedings of the ACM on Human-Computer Interaction
Nordic Conference on Computational Linguistics | Journal of Machine Learning for Modeling
Proceedings of the IEEE | Proceedings of the National Academy of Sciences | PLOS ONE
Computers in Human Behavior | IEEE Transactions on Industry Applications | Global Challenges
Tutorials in Quantitative Methods for Psychology | Journal of College Student Development
International Conference on Industry 4.0 and Smart Manufacturing | History Workshop Journal
IEEE Communications Surveys & Tutorials | Industry and Innovation | Scientific Data | Data in Brief
International Conference on Big Data Service and Applications | Mining Software Repositories
Proceedings of the AAAI Conference on Artificial Intelligence and Interactive Digital Entertainment
Journal of Zhejiang University | Studies in Graduate and Postdoctoral Education | Scientific Reports
"""

SIDE_TRACKS = """
Proceedings of the 61st Annual Meeting of the Association for Computational Linguistics (Volume 3: System Demonstrations)
Proceedings of the 60th Annual Meeting of the Association for Computational Linguistics: Student Research Workshop
Proceedings of the 2021 Conference on Empirical Methods in Natural Language Processing: Tutorial Abstracts
Computer Vision - ECCV 2022 Workshops | 2021 IEEE/CVF International Conference on Computer Vision Workshops (ICCVW)
Companion Proceedings of the Web Conference 2022 | WWW (Companion Volume) 2021 | CHI EA 2022
Extended Abstracts of the 2021 CHI Conference on Human Factors in Computing Systems
ICSE (SEIP) 2022 | ICSE-NIER 2021 | ICSE Companion 2023 | CoNLL Shared Task 2018 | EMNLP (Demos) 2022
2023 IEEE/ACM 45th International Conference on Software Engineering: Software Engineering in Practice
Proceedings of the AAAI Symposium Series | SemEval@*SEM 2013 | WMT@EMNLP 2021 | ICASSP Workshops 2023
NeurIPS 2021 Competitions and Demonstrations Track | CEUR Workshop Proceedings
"""

NO_VENUE = """
PMLR | Proc. Mach. Learn. Res. | JMLR Workshop and Conference Proceedings
Journal of Machine Learning Research - Proceedings Track | Lecture Notes in Artificial Intelligence
Lecture Notes in Computer Science (including subseries Lecture Notes in Artificial Intelligence)
ACM International Conference Proceeding Series | Communications in Computer and Information Science
Scopus - Elsevier | Crossref Metadata Search | DataCite | Europe PubMed Central | IEEE
Web of Science Researcher Profile Sync | ResearcherID | University of Kiteshire | ACL Anthology
Association for Computational Linguistics | Multidisciplinary Digital Publishing Institute
"""

UNSURE = """
ICML 2020, Kite Session | To appear in NeurIPS 2023 | ICLR 2023 notable top 5%
IEEE Transactions on Pattern Analysis and Machine Intelligence (Early Access)
"""

NOT_ARCHIVAL = """
arXiv | ArXiv e-prints | arXiv (Cornell University) | medRxiv | ChemRxiv | PsyArXiv | EarthArXiv
Preprints.org | OSF Preprints | SSRN | Authorea | PeerJ Preprints | Cryptology ePrint Archive | HAL
Electron. Colloquium Comput. Complex. 2021 | NBER Working Paper Series | Dryad | Harvard Dataverse
Mendeley Data | IEEE DataPort | PANGAEA | UCI Machine Learning Repository | LingBuzz | viXra
Computing Research Repository | Cold Spring Harbor Laboratory | ESS Open Archive | Open Science Framework
"""

MARKED_TITLES = """
Kite Graphs [Student Abstract] | Student Abstract: Kite Graphs | Kite Graphs - Extended Abstract.
Kites: Extended Abstract | Kites (extended abstract) | Kites (Journal Track) | Kites (Abstract Only)
Doctoral Consortium: Kites | Kites (Doctoral Consortium Abstract) | Kites (Dissertation Abstract)
Kiter: A Planner (Demonstration) | Kiter (Demo Paper) | Demonstration: Kiter | [Demo] Kiter
Kiter (System Demonstration) | Position Paper: Kites Matter | Kites Matter (Position Paper)
Kites Matter: A Position Paper | POSITION: Kites Matter | Position - Kites Matter
Workshop on Kites | KiteML 2022: Second International Workshop on Kites | KDD 2021 Workshop on Kites
The Fifth Kite Mining Workshop | International Workshop on Kites (IWK'22) | Kites: A Tutorial
A Tutorial on Kites | Tutorial: Kites | Kites (Tutorial) | Hands-on Tutorial: Kites
Kites (Keynote) | Kites (Invited Talk) | Erratum to: Kites | Kites: Workshop Summary
"""

INNOCENT_TITLES = """
Position-Aware Kites | Position Bias in Kite Ranking: A Study | Kites: Position, Speed and Wind
Positional Kites | On the Position of Kites | Abstract Meaning of Kites | Kites: Abstract Reasoning
Student-Teacher Kites | Modelling Student Knowledge | The Student Becomes the Kite
DeMo: Decoupled Motion of Kites | DemoKite: Learning from Demos | Demonstration-Guided Kites
Learning from (Noisy) Demonstration | Demographic Parity for Kites | Demo2Kite: Videos to Flight
Workshop Scheduling with Kites | Robots in the Workshop | Tutorial Dialogue for Kite Flyers
Following a Video Tutorial on Knots | Kites (Short Paper) | Extended Kalman Kites | Poster Layouts
ROBUST MULTI-CHANNEL END-TO-END SPEECH RECOGNITION FOR KITES FLYING UNDER ADVERSE NOISY CONDITIONS WITHOUT PARALLEL TRAINING RECORDINGS
Correction of Kite Drift | Panel Data on Kites | Doctoral Careers: A Dataset
"""


def cases(text):
    return [case.strip() for line in text.strip().splitlines() for case in line.split("|")]


def status(venue, rule, title="Kites", venue_id="OpenReview.net/Public_Article"):
    paper = Publication(title=title, venue=venue, venue_id=venue_id, source="import")
    deadline = datetime(2027, 1, 1, tzinfo=UTC)
    return judge(QualificationRule(routes=(Route(),), **rule), [paper], deadline).status


LISTED = [(line[0], text) for line in map(cases, SPELLINGS.strip().split("\n")) for text in line]


def test_every_venue_on_a_list_is_known_and_has_a_case():
    assert {name for name, _ in LISTED} == set(BOTH["venues"])
    for rule in filter(None, (preset.qualification for preset in presets())):
        for name in (*rule.venues, *(edition[:-5] for edition in (*rule.recent, *rule.too_late))):
            assert [outlet.name for outlet in named(name).outlets] == [name]


@pytest.mark.parametrize(("name", "text"), LISTED)
def test_a_listed_venue_counts_however_it_is_spelled(name, text):
    assert status(text, {"venues": (name,)}) == "qualified"


@pytest.mark.parametrize("text", cases(UNLISTED))
def test_a_venue_that_only_sounds_listed_is_merely_archival(text):
    assert status(text, BOTH) == "unqualified"
    assert status(text, ARCHIVAL) == "qualified"


@pytest.mark.parametrize(
    "text", [text for name, text in LISTED if name in ("AIES", "ICWSM", "COLING", "LREC", "*SEM")]
)
def test_a_listed_name_inside_another_does_not_count(text):
    assert status(text, {"venues": ICLR_LIST}) == "unqualified"


@pytest.mark.parametrize("text", cases(SIDE_TRACKS))
def test_a_side_track_does_not_count(text):
    assert status(text, BOTH) == "unqualified"


@pytest.mark.parametrize("text", [*cases(NO_VENUE), *cases(UNSURE)])
def test_a_text_that_cannot_settle_it_is_unknown(text):
    assert status(text, BOTH) == "unknown"
    assert status(text, ARCHIVAL) == "unknown"


@pytest.mark.parametrize("text", cases(NOT_ARCHIVAL))
def test_preprints_and_data_are_not_archival(text):
    assert status(text, ARCHIVAL) == "unqualified"


@pytest.mark.parametrize("title", cases(MARKED_TITLES))
def test_a_title_can_give_away_a_side_track(title):
    assert status("AAAI 2022", BOTH, title) == status("Crossref", BOTH, title) == "unqualified"


@pytest.mark.parametrize("title", cases(INNOCENT_TITLES))
def test_the_same_words_can_be_innocent(title):
    assert status("AAAI 2022", BOTH, title) == "qualified"


def test_the_kind_of_venue_changes_what_a_word_means():
    assert status("J. Mach. Learn. Res. 2010", BOTH, "A Tutorial on Kites") == "qualified"
    assert status("AAAI 2022", BOTH, "DEMO: Deep Kite Motion") == "unknown"
    assert status("ICML 2024", ARCHIVAL, "Position: Kites Matter") == "unknown"
    journal = "dblp.org/journals/WWW/2021"
    assert status("World Wide Web (WWW) 2021", BOTH, venue_id=journal) == "unqualified"
    assert status("Kite Letters", {"other_venues": "journals-maybe"}) == "unknown"
    assert status("WACV 2021", {"other_venues": "journals-maybe"}) == "unqualified"
