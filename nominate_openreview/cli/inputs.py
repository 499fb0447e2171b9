"""Turn a command's flags into settings, a portfolio and a login."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from getpass import getpass
from pathlib import Path
from typing import TYPE_CHECKING

from nominate_openreview.assess.venues import full_id
from nominate_openreview.cli import console
from nominate_openreview.cli.names import confirm_names
from nominate_openreview.cli.options import Flags
from nominate_openreview.core.errors import Diagnostics, InputError, PlatformError, UsageError
from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.settings import Settings
from nominate_openreview.files.config import STARTER_NAME, read_settings
from nominate_openreview.planning.planner import Planner
from nominate_openreview.planning.tables import table_portfolio
from nominate_openreview.planning.workflow import fetch_portfolio, planner_for
from nominate_openreview.report.text import printable

if TYPE_CHECKING:
    from nominate_openreview.platform.client import Client


@dataclass(frozen=True)
class Inputs:
    """What planning starts from. There is no client offline."""

    portfolio: Portfolio
    settings: Settings
    client: "Client | None"
    source: list[str]
    """The arguments that said where the papers are."""

    def planner(self, refresh: bool) -> Planner:
        """A planner that shows its progress."""
        console.progress("Assessing the authors")
        planner = planner_for(self.portfolio, self.settings, self.client, refresh)
        planner.progress = console.progress
        return planner


def gather(
    venue: str | None,
    papers: Path | None,
    flags: Flags,
    *,
    look_up: bool = False,
    client: "Client | None" = None,
    outputs: Sequence[Path | None] = (),
    command: str = "plan",
    ask_names: bool = True,
) -> Inputs:
    """A table's papers if there is one, or else the user's own. Files are read before any login.

    With neither a venue nor a table, the user's only venue is taken. `command` is the one to
    suggest if there are several. With `look_up` and `ask_names`, a user at a terminal is asked
    which profiles the table's names mean.
    """
    if venue is None and papers is not None and look_up:
        raise UsageError("Give --venue (such as icml2027), whose rule --look-up checks.")
    diagnostics = Diagnostics()
    settings = settings_from(flags, diagnostics)
    require_not_inputs([flags.out, *outputs], [papers, *files_of(flags, settings)])
    if papers is not None:
        portfolio = table_portfolio(papers, venue, settings, diagnostics)
        tell_notes(diagnostics)
        source = ["--venue", venue] if venue else []
        source += ["--papers", str(papers)]
        if not look_up:
            return Inputs(portfolio, settings, None, source)
        source.append("--look-up")
        client = client or log_in()
        if ask_names:
            settings, saved_as = confirm_names(portfolio, settings, client, refresh=flags.refresh)
            if saved_as and flags.people is None:
                source += ["--people", str(saved_as)]
        return Inputs(portfolio, settings, client, source)
    diagnostics.raise_errors()
    tell_notes(diagnostics)
    if venue is None:
        client = client or log_in_to_find_venues()
        venue = _only_venue(client, command, flags)
    # A misspelt venue is refused before any password is asked for.
    full_id(venue, settings.venues)
    client = client or log_in()
    portfolio = fetch_portfolio(client, venue, settings, refresh=flags.refresh)
    return Inputs(portfolio, settings, client, ["--venue", venue])


def log_in_to_find_venues() -> "Client":
    """Log in for a command that was given no venue. Having no way to log in is wrong usage."""
    from nominate_openreview.platform.login import NoCredentialsError

    try:
        return log_in()
    except (NoCredentialsError, InputError) as error:
        raise UsageError(
            "Give --venue (such as icml2027), or --papers with a table, or log in so that "
            f"your venues can be found.\n{error}"
        ) from None


def no_submissions_message() -> str:
    """What to do for a user who has no live submission at any venue."""
    return (
        "You have no live submissions on OpenReview. To choose a reciprocal reviewer before you "
        "submit, ask about some people, or plan from a table of your papers:\n"
        "  nominate-or who --venue VENUE NAME...\n"
        "  nominate-or plan --venue VENUE --papers FILE --look-up"
    )


def _only_venue(client: "Client", command: str, flags: Flags) -> str:
    from nominate_openreview.platform.my_venues import live_venues

    venues = live_venues(client)
    if not venues:
        raise UsageError(no_submissions_message())
    if len(venues) > 1:
        choices = (console.command(command, "--venue", v, *flags.arguments()) for v in venues)
        heading = f"You have live submissions at {len(venues)} venues. Choose one:"
        raise UsageError("\n  ".join([heading, *choices]))
    console.say(f"Using {venues[0]}, the only venue where you have live submissions.")
    return venues[0]


def settings_from(flags: Flags, diagnostics: Diagnostics) -> Settings:
    """Read the config and the people file. The flags overrule the config."""
    if flags.config is None and flags.people is None and Path(STARTER_NAME).is_file():
        console.warn([f"{STARTER_NAME} is here but not in use. Add --config {STARTER_NAME}."])
    console.progress("Reading your files")
    return read_settings(flags.config, flags.people, flags.choices(), diagnostics, flags.encoding)


def tell_notes(diagnostics: Diagnostics) -> None:
    """Say what was understood of each table."""
    for note in diagnostics.notes:
        console.aside(f"{printable(note)}\n")


def files_of(flags: Flags, settings: Settings) -> list[Path | None]:
    """The files that the settings came from."""
    return [flags.config, Path(settings.people) if settings.people else None]


def require_not_inputs(outputs: Iterable[Path | None], inputs: Sequence[Path | None]) -> None:
    """Refuse to write over a file that this command reads, or to write one file twice."""
    written = [path.resolve() for path in outputs if path]
    for out in written:
        if out.exists() and any(path and path.exists() and out.samefile(path) for path in inputs):
            raise UsageError(f"Writing {out.name} would replace an input. Choose another name.")
    if len(set(written)) < len(written):
        raise UsageError("Two outputs have the same name. Give each its own.")


def log_in() -> "Client":
    """Log in, asking for a password only if there is no other way and somebody to ask."""
    from nominate_openreview.platform.login import connect

    return connect(prompt=password_prompt(), progress=console.progress)


def password_prompt() -> Callable[[str | None], tuple[str, str]] | None:
    """The hidden prompt, if there is a terminal for it."""

    def prompt(username: str | None) -> tuple[str, str]:
        try:
            username = username or console.ask("OpenReview email: ")
            console.end_progress()
            password = getpass(f"Password for {username} (not shown, not kept): ")
        except EOFError:
            password = ""
        if not (username and password):
            raise PlatformError("No email or password was given, so you are not logged in.")
        return username, password

    return prompt if console.is_interactive() else None
