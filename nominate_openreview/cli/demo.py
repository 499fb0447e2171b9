"""`demo`: the real client and the real commands, on a sandbox and in a temporary home."""

import gc
import os
import shlex
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

from typer import Option

from nominate_openreview.cli import console
from nominate_openreview.cli.inputs import gather
from nominate_openreview.cli.lab import batch
from nominate_openreview.cli.options import Exit, Flags, Format
from nominate_openreview.cli.planning import saved_plan, show_plan
from nominate_openreview.core.errors import UsageError
from nominate_openreview.core.portfolio import Terms
from nominate_openreview.core.settings import Settings
from nominate_openreview.files.documents import load_plan, save
from nominate_openreview.files.storage import Home
from nominate_openreview.lab.division import safe_name
from nominate_openreview.planning.draft import look_up_and_plan
from nominate_openreview.planning.workflow import export_portfolio
from nominate_openreview.report.phrases import label_in
from nominate_openreview.report.recording import recording_view
from nominate_openreview.report.text import Lines
from nominate_openreview.sandbox import cast
from nominate_openreview.sandbox.server import Sandbox
from nominate_openreview.sandbox.world import Account, World

if TYPE_CHECKING:
    from nominate_openreview.platform.client import Client


def demo(
    flags: Flags,
    size: Annotated[int, Option(min=1, max=400, metavar="N", help="The author's papers.")] = 99,
    lab: Annotated[bool, Option("--lab", help="Show a lab's round trip instead.")] = False,
    serve: Annotated[
        bool, Option("--serve", help="Keep the sandbox up, to try every command on it.")
    ] = False,
) -> Exit:
    """Try the tool on invented papers, with no account.

    It runs the real client against a sandbox on this machine, and touches none of your own
    token or cache.

    \b
    Examples:
      nominate-or demo --size 6
      nominate-or demo --lab
    """
    if lab and not serve and flags.format in (Format.JSON, Format.CSV):
        raise UsageError("The lab demo is a story in several steps, with no JSON or CSV form.")
    with _staged(lab, size) as stage:
        if serve:
            _serve(stage)
        elif lab:
            _lab_round_trip(stage, flags)
        else:
            _one_author(stage, flags)
    return Exit.DONE


@dataclass(frozen=True)
class Stage:
    """A running sandbox, who is in it, and a folder that goes when the demo ends."""

    sandbox: Sandbox
    venue: str
    members: list[Account]
    folder: Path

    def log_in(self, member: Account) -> "Client":
        """A client that owes nothing to the user's environment."""
        from nominate_openreview.platform.client import Client
        from nominate_openreview.platform.login import RUN_SECONDS
        from nominate_openreview.platform.server import Server

        server = Server(self.sandbox.url, self.sandbox.v1_url)
        client = Client(server, Home.at(self.folder / "home"), console.progress)
        client.log_in(member.email, member.password, RUN_SECONDS)
        return client


@contextmanager
def _staged(lab: bool, papers: int) -> Iterator[Stage]:
    """The lab is at ICML, whose cap is what makes planning together matter."""
    world = World()
    if lab:
        conference, members = cast.lab(world, "ICML.cc/2026/Conference")
    else:
        conference, members = cast.prolific_author(world, "ICLR.cc/2026/Conference", papers)
    with Sandbox(world) as sandbox, TemporaryDirectory(prefix="nominate-or-") as folder:
        yield Stage(sandbox, conference.id.removesuffix("/Conference"), members, Path(folder))


def _one_author(stage: Stage, flags: Flags) -> None:
    """What `plan --venue` shows, and what applying its fixes does."""
    from nominate_openreview.recording.record import apply_plan

    console.say("A sandbox on your own machine: everyone and every paper is invented.")
    client = stage.log_in(stage.members[0])
    planner = gather(stage.venue, None, flags, client=client).planner(flags.refresh)
    plan = saved_plan(look_up_and_plan(planner), flags)
    show_plan(plan, flags, warn=flags.format is not Format.TABLE or console.is_verbose())
    if flags.format is Format.TABLE and not plan.breaches:
        recording = apply_plan(client, plan, lambda proposal: True, fixes_only=True)
        if recording.outcomes:
            story = Lines(["The invented author confirms the fixes only."])
            console.result("\n" + console.laid_out([story]))
            console.result(console.laid_out(recording_view(recording, label_in(plan))))
    if flags.out:
        console.suggest("Ask why", "explain", flags.out, 1)
        console.suggest("See it as a page", "report", flags.out, "--out", "plan.html")
    console.suggest("For your own papers", "check")


def _lab_round_trip(stage: Stage, flags: Flags) -> None:
    """Export, batch, apply, and batch again."""
    from nominate_openreview.recording.record import apply_plan

    clients = [stage.log_in(member) for member in stage.members]
    exports = stage.folder / "exports"
    plans = stage.folder / "lab"

    def export_and_batch() -> None:
        for client in clients:
            exported, _ = export_portfolio(client, stage.venue, Settings(), Terms(), refresh=False)
            save(exported, exports / f"{safe_name(client.account)}.json")
        batch(flags, [exports], plans, offline=True)

    for client in clients:
        client.progress = lambda message: None
    console.say("This is a sandbox on your own machine. Its files go when the demo ends.")
    console.result("1. Each invented member runs `export`, and the admin runs `batch`.\n\n")
    export_and_batch()
    console.result("\n2. Each member runs `apply` on their own file, and confirms.\n")
    for client in clients:
        own = load_plan(plans / "members" / f"{safe_name(client.account)}.json")
        recording = apply_plan(client, own, lambda proposal: True)
        label = label_in(own)
        console.result(
            f"\n{label(client.account)}\n{console.laid_out(recording_view(recording, label))}"
        )
    console.result("\n3. They export again, and `batch` shows what is left.\n\n")
    export_and_batch()
    console.aside("\n")
    console.suggest(
        "In your own lab, each member", "export", "--venue", "icml2027", "--out", "ada.json"
    )
    console.suggest("Then the admin", "batch", "ada.json", "bo.json", "--out-dir", "lab")


def _setting(name: str, value: str) -> str:
    """A line that sets an environment variable, in PowerShell on Windows and in sh elsewhere."""
    if os.name == "nt":
        return "$env:{} = '{}'".format(name, value.replace("'", "''"))
    return f"export {name}={shlex.quote(value)}"


def _serve(stage: Stage) -> None:
    """Print the environment that points the tool at the sandbox, and wait for Ctrl-C."""
    gc.enable()  # The one command that runs for long.
    first, *others = stage.members
    environment = {
        "OPENREVIEW_API_BASEURL_V2": stage.sandbox.url,
        "OPENREVIEW_API_BASEURL": stage.sandbox.v1_url,
        "OPENREVIEW_USERNAME": first.email,
        "OPENREVIEW_PASSWORD": first.password,
        "NOMINATE_OR_HOME": str(stage.folder / "home"),
    }
    console.say("The sandbox is up until Ctrl-C. In another terminal, paste its invented login:")
    with suppress(KeyboardInterrupt):
        console.result("".join(f"{_setting(*each)}\n" for each in environment.items()))
        if others:
            console.say(f"The other members: {', '.join(member.email for member in others)}")
        console.suggest("Then try", "check", "--venue", stage.venue, "--fix")
        threading.Event().wait()
