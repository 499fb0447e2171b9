"""Finish a login that needs a second factor. openreview-py knows each method and asks the user."""

import sys
from contextlib import redirect_stdout
from typing import Any

from requests import Response, Session

from nominate_openreview.core.errors import PlatformError
from nominate_openreview.platform.replies import Json


class SecondFactorError(PlatformError):
    """The account needs a code, and nobody is there to type one."""

    def __init__(self) -> None:
        super().__init__(
            "This account needs a second factor (MFA). Run `nominate-or login` in a terminal "
            "once; later runs use the token that it keeps."
        )


class _ResumedSession:
    """Answers the library's login with the reply that we have, so the password is sent once."""

    def __init__(self, session: Session, pending: Response) -> None:
        self._session = session
        self._pending = pending

    def post(self, url: str, **options: Any) -> Response:
        return self._pending if url.endswith("/login") else self._session.post(url, **options)


def finish_login(server: str, session: Session, pending: Response) -> Json:
    """Ask for the second factor that a reply to a login demands, and return the final reply."""
    import openreview  # Slow to load, and most runs never need it.

    class Library(openreview.api.OpenReviewClient):  # type: ignore[misc]
        def login_user(self, *arguments: Any, **options: Any) -> None:
            """Do nothing, or the constructor would log in from the environment."""

    library = Library(baseurl=server)
    library.session = _ResumedSession(session, pending)
    try:
        with redirect_stdout(sys.stderr):
            reply: Json = openreview.api.OpenReviewClient.login_user(library)
    except (openreview.MfaRequiredException, EOFError):
        raise SecondFactorError from None
    except openreview.OpenReviewException:
        raise PlatformError("The second factor (MFA) was not completed. Try again.") from None
    return reply
