"""A program that uses only what release 0.1.0 offered. It must keep working, so never edit it.

It expects three papers at ICML 2026, each of which nominates Dee, who is not qualified. `named`
returns the nominees on the server. `run` runs a command, and returns its code and its output.
"""

import json
from pathlib import Path

import nominate_openreview as nominate

VENUE = "ICML.cc/2026/Conference"
ADA, BO, CY, DEE = "~Ada_Quill1", "~Bo_Marsh1", "~Cy_Fenn1", "~Dee_Larch1"
PAPERS = f"id,title,authorids,nominee\n1,Kites,{BO}|{CY},{CY}\n2,Ladders,{BO},\n"
PEOPLE = f"id,risk\n{BO},0.01\n{CY},0.02\n"


def solve():
    papers = {"p1": ["a", "b"], "p2": ["a"], "p3": ["a"]}
    solution = nominate.solve(
        papers,
        {"a": 0.01, "b": 0.02},
        variant="hard",
        limit=1,
        penalty=0.01,
        sanction="named",
        method="exact",
        seed=0,
        must_review={"b"},
        time_limit=10,
    )
    assert isinstance(solution, nominate.Solution)
    assert solution.nominees == {"p1": "b", "p2": "a"}
    assert solution.unserved == ("p3",)
    assert round(solution.objective, 6) == 0.03
    assert solution.optimal
    assert not solution.failed
    assert solution.gap == 0
    assert solution.bound is None or solution.bound <= solution.objective + 1e-9
    assert nominate.Solution({"p1": "a"}, 0.5, (), False, False, 0.25).gap == 0.5


def plan_a_table():
    Path("papers.csv").write_text(PAPERS)
    Path("people.csv").write_text(PEOPLE)
    Path("config.toml").write_text('[plan]\nvariant = "hard"\nlimit = 2\n')
    settings = nominate.load_settings("config.toml", "people.csv", limit=1)
    plan = nominate.make_plan(nominate.load_portfolio("papers.csv", None), settings)
    assert [paper.nominee for paper in plan.papers] == [CY, BO]
    assert [plan.changes(paper) for paper in plan.papers] == [False, True]
    assert round(plan.objective, 6) == 0.03
    assert plan.policy.variant == "hard"
    assert plan.assessment(BO).risk == 0.01
    assert plan.assessments[CY].full_name == "Cy Fenn"
    assert [paper.title for paper in plan.loads()[BO]] == ["Ladders"]
    assert plan.directory.identify(BO) == BO
    assert not plan.needs_attention
    assert not any(paper.unserved for paper in plan.papers)
    assert plan.stamped().id == plan.id
    assert plan.revised(venue="Another").stamped().id != plan.id

    shared = plan.without_risks()
    assert isinstance(shared, nominate.Plan)
    assert shared.risk is None
    assert [person.risk for person in shared.people] == [None, None]


def catch_errors():
    assert issubclass(nominate.InputError, ValueError)
    assert issubclass(nominate.PlatformError, nominate.NominateError)
    try:
        nominate.load_plan("absent.json")
    except nominate.NominateError as error:
        caught = error
    assert isinstance(caught, nominate.InputError)


def plan_apply_and_undo(named):
    client = nominate.connect(prompt=None, progress=lambda message: None)
    settings = nominate.load_settings(variant="hard", limit=3)
    portfolio = nominate.fetch_portfolio(client, "ICML.cc/2026", settings, refresh=False)
    made = nominate.make_plan(portfolio, settings, client=client, refresh=False)
    nominate.save_plan(made, "plan.json")
    plan = nominate.load_plan("plan.json")
    assert plan == made
    assert plan.venue == VENUE
    assert [paper.label for paper in plan.papers] == ["#1", "#2", "#3"]
    assert [paper.current for paper in plan.papers] == [(DEE,)] * 3
    assert [paper.nominee for paper in plan.papers] == [BO, CY, ADA]
    assert plan.assessment(BO).eligibility == "qualified"

    rehearsal = nominate.apply_plan(client, plan, lambda proposal: True, dry_run=True)
    assert [each.status for each in rehearsal.outcomes] == ["ready"] * 3
    assert nominate.apply_plan(client, plan, lambda proposal: False).declined
    assert named() == [DEE] * 3

    def only(paper, old, new):
        wanted = nominate.Change(
            paper=paper.id,
            label=paper.label,
            title=paper.title,
            field=plan.form.field,
            old=(old,),
            new=(new,),
        )

        def consent(proposal):
            assert isinstance(proposal, nominate.Proposal)
            assert proposal.account == ADA
            assert proposal.venue == VENUE
            assert proposal.server == plan.server
            assert all(isinstance(warning, str) for warning in proposal.warnings)
            assert wanted in proposal.changes
            assert wanted in set(proposal.changes)
            return [wanted]

        return consent

    recording = nominate.apply_plan(client, plan, only(plan.papers[1], DEE, CY))
    assert isinstance(recording, nominate.Recording)
    statuses = {each.label: each.status for each in recording.outcomes}
    assert statuses == {"#1": "declined", "#2": "recorded", "#3": "declined"}
    assert not recording.complete
    assert Path(recording.receipt).exists()
    assert named() == [DEE, CY, DEE]

    assert nominate.apply_plan(client, plan, lambda proposal: proposal.changes).complete
    assert named() == [BO, CY, ADA]
    nominate.undo_plan(client, plan, only(plan.papers[0], BO, DEE))
    assert named() == [DEE, CY, ADA]
    assert nominate.undo_plan(client, plan, lambda proposal: True).complete
    assert named() == [DEE] * 3


def script(run, named):
    """Use every command, and return the JSON and CSV that they print."""
    printed = {}

    def expect(code, command):
        result = run(*command.split())
        assert result.code == code, f"{command}\n{result.err}"
        return result.out

    for command, code in {"check": 3, "plan": 0, "compare": 0}.items():
        for form in ("json", "csv"):
            printed[f"{command}.{form}"] = expect(
                code, f"{command} --venue {VENUE} --format {form}"
            )
    findings = json.loads(printed["check.json"])["findings"]
    assert {(each["kind"], each["person"]) for each in findings} >= {("unqualified", DEE)}

    expect(2, f"plan --venue {VENUE} --no-such-flag")
    expect(1, "apply absent.json")
    expect(0, f"plan --venue {VENUE} --variant soft --limit 2 --pin 3={ADA} --out plan.json")
    expect(0, "explain plan.json 1")
    expect(0, "report plan.json --out plan.html --share")
    expect(0, "messages plan.json")
    expect(0, f"export --venue {VENUE} --out ada.json")
    printed["export.json"] = Path("ada.json").read_text()
    printed["batch.json"] = expect(0, "batch ada.json --out-dir lab --format json")
    printed["member.json"] = Path("lab/members/Ada_Quill1.json").read_text()

    expect(4, "apply plan.json")
    printed["dry-run.json"] = expect(0, "apply plan.json --dry-run --format json")
    assert named() == [DEE] * 3
    printed["apply.json"] = expect(0, "apply plan.json --yes --format json")
    assert named() == [BO, CY, ADA]
    expect(0, f"check --venue {VENUE}")
    printed["undo.json"] = expect(0, "undo plan.json --yes --format json")
    assert named() == [DEE] * 3

    Path("papers.csv").write_text(PAPERS)
    expect(3, f"plan --papers papers.csv --exclude {BO}")
    expect(0, "venues")
    return printed
