"""Choose which author each OpenReview submission names as its reviewer.

The names in `__all__` are the public interface, and every submodule is internal. Each name is
imported on first use, so that `solve` and `--help` do not pay for the OpenReview client.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nominate_openreview.core.consent import Change, Proposal
    from nominate_openreview.core.errors import InputError, NominateError, PlatformError
    from nominate_openreview.core.plan import Plan
    from nominate_openreview.core.receipt import Recording
    from nominate_openreview.files.config import load_settings
    from nominate_openreview.files.documents import load_plan, save_plan
    from nominate_openreview.planning.workflow import fetch_portfolio, load_portfolio, make_plan
    from nominate_openreview.platform.login import connect
    from nominate_openreview.recording.record import apply_plan, undo_plan
    from nominate_openreview.solver.methods import solve
    from nominate_openreview.solver.problem import Solution

__all__ = [
    "Change",
    "InputError",
    "NominateError",
    "Plan",
    "PlatformError",
    "Proposal",
    "Recording",
    "Solution",
    "apply_plan",
    "connect",
    "fetch_portfolio",
    "load_plan",
    "load_portfolio",
    "load_settings",
    "make_plan",
    "save_plan",
    "solve",
    "undo_plan",
]

_HOMES = {
    "core.consent": ("Change", "Proposal"),
    "core.errors": ("InputError", "NominateError", "PlatformError"),
    "core.plan": ("Plan",),
    "core.receipt": ("Recording",),
    "files.config": ("load_settings",),
    "files.documents": ("load_plan", "save_plan"),
    "planning.workflow": ("fetch_portfolio", "load_portfolio", "make_plan"),
    "platform.login": ("connect",),
    "recording.record": ("apply_plan", "undo_plan"),
    "solver.methods": ("solve",),
    "solver.problem": ("Solution",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
