"""The situations in which release 0.2.0 wrote the samples in `tests/formats/v1-unchecked`.

Each function sets up the sandbox or a table, and returns the command that wrote its sample.
"""

from nominate_openreview.sandbox.forms import EXEMPTIONS, Shape
from tests.support import ADA, BO, CY, DEE, ICLR_2026, ICLR_2027, NO_RULES, is_lookup, write

ICML_2027 = "ICML.cc/2027/Conference"


def offline(site):
    papers = write("papers.csv", f"id,title,authorids,nominee\n1,Sparse Kites,{BO}|{DEE},{BO}\n")
    return "plan", "--venue", ICML_2027, "--papers", papers


def names(site):
    site.venue(ICML_2027)
    papers = write("papers.csv", "id,title,authors,nominee\n1,Sparse Kites,Bo Marsh,Bo Marsh\n")
    return "plan", "--venue", ICML_2027, "--papers", papers, "--look-up"


def no_nominee_column(site):
    site.qualify(BO)
    site.venue(ICLR_2027)
    papers = write("papers.csv", f"id,title,authorids\n1,Sparse Kites,{BO}\n")
    return "plan", "--venue", ICLR_2027, "--papers", papers, "--look-up"


def failed_look_up(site):
    site.venue(ICLR_2027).submit("Sparse Kites", [BO, ADA], [BO])
    site.inject("500", lambda r: is_lookup(r) and r.query["content.authorids"] == BO, times=100)
    return "plan", "--venue", ICLR_2027


def unknown_rules(site):
    site.venue().submit("Sparse Kites", [BO, ADA], [BO])
    return "plan", "--venue", NO_RULES


def exemption(site):
    site.qualify(BO)
    claim = {"reciprocal_reviewing_exemption": EXEMPTIONS[2]}
    site.venue(ICLR_2027).submit("Sparse Kites", [BO, ADA], [ADA], **claim)
    return "plan", "--venue", ICLR_2027


def email(site):
    site.qualify(BO)
    venue = site.venue(ICLR_2027, Shape(holds="anyone"))
    venue.submit("Sparse Kites", [BO, ADA], ["bo.marsh@uni.example"])
    return "plan", "--venue", ICLR_2027


def decided(site):
    site.qualify(BO)
    venue = site.venue(ICLR_2026)
    venue.revise(venue.submit("Sparse Kites", [BO, ADA], [ADA]), venueid=ICLR_2026)
    rejected = f"{ICLR_2026}/Rejected_Submission"
    venue.revise(venue.submit("Lazy Ladders", [BO, ADA], []), venueid=rejected)
    venue.close()
    return "plan", "--venue", ICLR_2026


def fixes(site):
    """The first paper needs a fix, and the second has an optional change."""
    site.qualify(BO, CY, ADA)
    venue = site.venue(ICML_2027)
    venue.submit("Sparse Kites", [DEE, BO, ADA], [DEE])
    venue.submit("Lazy Ladders", [CY, ADA], [ADA])
    return "plan", "--venue", ICML_2027


def export(site):
    fixes(site)
    return "export", "--venue", ICML_2027


UNCHECKED = [offline, names, no_nominee_column, failed_look_up, unknown_rules, exemption]
PLANS = [*UNCHECKED, email, decided, fixes]
