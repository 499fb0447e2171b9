"""`plan`."""

from nominate_openreview.cli import console
from nominate_openreview.cli.exits import Exit, attention_if
from nominate_openreview.cli.options import Confirm, DryRun, Flags, OptionalVenue, Papers, Yes
from nominate_openreview.core.errors import UsageError


def plan(
    flags: Flags,
    venue: OptionalVenue = None,
    papers: Papers = None,
    confirm: Confirm = False,
    yes: Yes = False,
    dry_run: DryRun = False,
) -> Exit:
    """Plan your nominations at a venue, or those in a table.

    Only --confirm can write, and it asks first.

    \b
    Examples:
      nominate-or plan --venue ICLR.cc/2026 --out plan.json
      nominate-or plan --papers papers.csv --people people.csv --variant hard
    """
    from nominate_openreview.cli.inputs import gather
    from nominate_openreview.cli.planner import plan_and_record, plan_and_show

    if (yes or dry_run) and not confirm:
        raise UsageError("--yes and --dry-run go with --confirm. Without it nothing is written.")
    if confirm and venue is None:
        raise UsageError("--confirm needs --venue, to know where to record.")
    inputs = gather(venue, papers, flags)
    if confirm:
        return plan_and_record(inputs, flags, yes=yes, dry_run=dry_run)
    made = plan_and_show(inputs, flags)
    if made.account and not made.form.advice_only and any(map(made.changes, made.papers)):
        if flags.out:
            console.suggest("Nothing was written. To record this plan", "apply", flags.out)
        else:
            console.say("Nothing was written. To record this plan, run it again with --confirm.")
    return attention_if(made.needs_attention)
