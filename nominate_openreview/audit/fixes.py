"""Which edits of a plan are fixes, so that applying only those leaves no paper worse off."""

from collections.abc import Callable, Collection, Mapping, Set

from nominate_openreview.audit.auditor import Audit, audit
from nominate_openreview.audit.capacity import Loads
from nominate_openreview.audit.harm import harms
from nominate_openreview.audit.order import Turn, in_order


def fixes_first(
    now: Audit,
    edits: Mapping[str, str],
    new_loads: Callable[[], Loads],
    *,
    known_fixes: Set[str] = frozenset(),
    start: Audit | None = None,
) -> dict[str, Turn]:
    """Put edits in order, and count as a fix every edit that the other fixes cannot do without.

    A fix can free a person, and so end the waiver or the exemption of another paper. An edit that
    nominates that person again is then not optional. `start` is the audit from before the first
    edit, if some are made already.
    """
    urgent = now.to_edit | known_fixes
    turns = in_order(edits, new_loads(), urgent, now.excess)
    if needed := _also_needed(now, start or now, edits, turns):
        return in_order(edits, new_loads(), urgent | needed, now.excess)
    return turns


def _also_needed(
    now: Audit, start: Audit, edits: Mapping[str, str], turns: Mapping[str, Turn]
) -> set[str]:
    """The edits that look optional, but without which some paper would fail or be harmed."""
    fixes = {key for key, turn in turns.items() if turn.repair}
    optional = [key for key in turns if key not in fixes]
    if not optional or not now.assessed.capacity.binds:
        return set()

    def after(made: Collection[str]) -> Audit:
        return audit(now.assessed, {**now.nominations, **{key: [edits[key]] for key in made}})

    whole = after(turns)

    def is_enough(extra: Set[str]) -> bool:
        part = after(fixes | extra)
        harmed = {harm.paper for harm in harms(start, part)}
        return part.broken <= whole.broken and not any(
            harm.paper in harmed for harm in harms(whole, part)
        )

    if is_enough(set()):
        return set()
    needed = set(optional)
    # The last edit is tried first, because an earlier one may be making room for it.
    for key in reversed(optional):
        fewer = needed - {key, *turns[key].swap}
        if fewer != needed and is_enough(fewer):
            needed = fewer
    return needed
