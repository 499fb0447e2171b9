"""A draft for each nominee. It never mentions a risk, and is never sent."""

from nominate_openreview.core.plan import Plan, PlannedPaper
from nominate_openreview.core.words import local_time
from nominate_openreview.report.blocks import Block, Heading, Lines
from nominate_openreview.report.views.phrases import duty, titled


def messages_view(plan: Plan) -> list[Block]:
    """The drafts, the busiest nominee first."""
    drafts = [block for who, papers in plan.loads().items() for block in _draft(plan, who, papers)]
    return drafts or [Lines(["This plan names nobody, so there is nobody to ask."])]


def _draft(plan: Plan, who: str, papers: list[PlannedPaper]) -> list[Block]:
    person = plan.assessment(who)
    venue = f" at {plan.venue.removesuffix('/Conference')}" if plan.venue else ""
    these = "this paper" if len(papers) == 1 else "these papers"
    at_stake = "any paper you coauthor there" if plan.policy.sanction == "authored" else these
    deadline = plan.form.deadline
    locks = f"The nomination locks on {local_time(deadline)}. " if deadline else ""
    return [
        Heading(f"To {who}"),
        Lines([f"Dear {person.full_name},"]),
        Lines([f"We would like to name you as the reviewer for {these}{venue}:"]),
        Lines([titled(paper.label, paper.title) for paper in papers], bullets=True),
        Lines(
            [
                f"You would have to {duty(plan.rules, person)}, on time and with care. "
                f"Otherwise the venue can reject {at_stake}."
            ]
        ),
        Lines([f"{locks}Do you agree? Please say, too, if another paper already names you."]),
    ]
