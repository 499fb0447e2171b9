"""A person's risk, as a Beta prior that can be traced step by step."""

from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from nominate_openreview.assess.career import career_stage, main_position
from nominate_openreview.core.people import Profile
from nominate_openreview.core.plan import RiskStep
from nominate_openreview.core.settings import PersonRow, Prior


class Estimate(NamedTuple):
    """The mean and strength of a Beta, and how they came about."""

    risk: float
    strength: float | None
    steps: tuple[RiskStep, ...]


def estimate(
    prior: Prior, profile: Profile | None, known: PersonRow, papers: int, today: datetime
) -> Estimate:
    """Base rate, then the odds multipliers, then the user's own experience."""
    if known.risk is not None:
        return Estimate(known.risk, None, (RiskStep(cause="given outright", risk=known.risk),))
    factors = tuple(_factors(prior, profile, known, papers, today))
    rounds = known.rounds_done or 0, known.rounds_missed or 0
    return _traced(prior.base_rate, prior.strength, factors, *rounds)


@lru_cache(maxsize=4096)
def _traced(
    risk: float, strength: float, factors: tuple[tuple[str, float], ...], done: int, missed: int
) -> Estimate:
    """Cached, because most people of a conference share a few combinations of facts."""
    steps = [RiskStep(cause="base rate", risk=risk)]
    for cause, factor in factors:
        if factor != 1:
            risk = risk * factor / (1 - risk + risk * factor)
            steps.append(RiskStep(cause=f"{cause}: odds x {factor:.3g}", risk=risk))
    if done or missed:
        risk = (risk * strength + missed) / (strength + done + missed)
        strength += done + missed
        steps.append(RiskStep(cause=f"past rounds: {done} done, {missed} missed", risk=risk))
    return Estimate(risk, strength, tuple(steps))


def _factors(
    prior: Prior, profile: Profile | None, known: PersonRow, papers: int, today: datetime
) -> Iterator[tuple[str, float]]:
    odds = prior.odds
    position = known.position or (main_position(profile, today.year) if profile else None)
    if stage := career_stage(position):
        yield f"career stage {stage}", getattr(odds, stage)
    if profile is not None and not profile.found:
        yield "no profile", odds.missing_profile
    elif profile is not None:
        if not profile.has_position and not known.position:
            yield "no current position", odds.no_position
        if not profile.active:
            yield "inactive profile", odds.inactive_profile
        if profile.created and (today - profile.created).days < prior.new_profile_days:
            yield "new profile", odds.new_profile
    extra = min(papers - 1, prior.most_extra_papers)
    yield f"{papers} papers in this round", odds.per_extra_paper ** max(0, extra)
