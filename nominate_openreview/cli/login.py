"""`login` and `logout`."""

from nominate_openreview.cli import console
from nominate_openreview.cli.inputs import password_prompt
from nominate_openreview.cli.options import Exit
from nominate_openreview.core.words import local_time
from nominate_openreview.files.storage import Home


def login() -> Exit:
    """Log in, and keep the token for a week.

    The password is never kept. Later commands use the token, even if this account's password is
    in the environment.

    \b
    Example:
      nominate-or login
    """
    from nominate_openreview.platform.login import log_in_and_keep

    kept = log_in_and_keep(password_prompt())
    console.say(f"Logged in to {kept.server} as {kept.account}, until {local_time(kept.expires)}.")
    return Exit.DONE


def logout() -> Exit:
    """Drop the kept token.

    \b
    Example:
      nominate-or logout
    """
    from nominate_openreview.platform.server import Server, forget

    server = Server.from_environment().url
    dropped = forget(Home.from_environment(), server)
    console.say(
        f"Dropped the token for {server}." if dropped else f"No token is kept for {server}."
    )
    return Exit.DONE
