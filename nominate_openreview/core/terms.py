"""The choices and defaults of a solve. Free of imports, so that `solve` loads quickly."""

from typing import Literal

Variant = Literal["basic", "hard", "soft", "any-loss"]
Sanction = Literal["named", "authored"]
Method = Literal["exact", "flow", "lp", "greedy", "random"]

DEFAULT_LIMIT = 2
DEFAULT_PENALTY = 0.01
DEFAULT_TIME_LIMIT = 30.0


def default_variant(sanction: Sanction, method: Method) -> Variant:
    """The variant to solve when the user names none."""
    if method == "flow":
        return "hard"
    # Under `authored` a failure reaches all of a person's papers, so spreading protects nothing.
    return "soft" if sanction == "named" else "basic"
