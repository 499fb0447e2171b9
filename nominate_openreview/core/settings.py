"""What the user chooses and knows: the config, the flags and the people file."""

from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field, SkipValidation, model_validator

from nominate_openreview.core.model import Count, Model, Probability
from nominate_openreview.core.rules import Rules
from nominate_openreview.core.terms import (
    DEFAULT_LIMIT,
    DEFAULT_PENALTY,
    DEFAULT_TIME_LIMIT,
    Method,
    Sanction,
    Variant,
)

Odds = Annotated[float, Field(ge=0.001, le=1000, strict=True)]


class PlanOptions(Model):
    """The `[plan]` table. What is left as None follows from the venue."""

    variant: Variant | None = None
    sanction: Sanction | None = None
    method: Method = "exact"
    limit: Annotated[int, Field(ge=1, strict=True)] = DEFAULT_LIMIT
    penalty: Annotated[float, Field(ge=0, le=1e6, strict=True)] = DEFAULT_PENALTY
    seed: int = 0
    time_limit: Annotated[float, Field(gt=0)] = DEFAULT_TIME_LIMIT
    min_gain: Annotated[float, Field(ge=0, le=1e6, strict=True)] | None = None
    max_changes: Annotated[int, Field(ge=0, strict=True)] | None = None
    field: str | None = None
    pins: dict[str, str] = Field(default_factory=dict)
    exclude: tuple[str, ...] = ()


class Multipliers(Model):
    """How each fact changes the odds of failing to review. All are mild assumptions."""

    undergraduate: Odds = 1.5
    student: Odds = 1.25
    phd: Odds = 1.0
    postdoc: Odds = 0.9
    researcher: Odds = 1.0
    faculty: Odds = 1.1
    leader: Odds = 1.25
    no_position: Odds = 1.5
    inactive_profile: Odds = 2.0
    missing_profile: Odds = 2.0
    new_profile: Odds = 1.25
    per_extra_paper: Odds = 1.02


class Prior(Model):
    """The `[prior]` table."""

    preset: Literal["default", "flat"] = "default"
    base_rate: Annotated[float, Field(gt=0, lt=1, strict=True)] = 0.01
    strength: Annotated[float, Field(ge=0.01, strict=True)] = 50.0
    """The prior weighs as much as this many rounds of experience."""
    new_profile_days: Count = 365
    most_extra_papers: Annotated[int, Field(ge=0, le=100)] = 20
    odds: Multipliers = Multipliers()

    @model_validator(mode="before")
    @classmethod
    def _flatten(cls, table: Any) -> Any:
        if isinstance(table, dict) and table.get("preset") == "flat":
            odds = table.get("odds", {})
            if isinstance(odds, dict):
                return table | {"odds": dict.fromkeys(Multipliers.model_fields, 1.0) | odds}
        return table


class Lab(Model):
    """The `[lab]` table."""

    members: tuple[str, ...] = ()
    groups: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    venues: tuple[str, ...] = ()


class PersonRow(NamedTuple):
    """One row of the people file. None means that the user did not say.

    This is a tuple that the file's reader validates, because a conference has very many rows.
    """

    id: str
    source: str = "the settings"
    """Where the row is, for error messages."""
    name: str | None = None
    """Linked to the id. In a row that gives no id, the name is also the `id`."""
    risk: Probability | None = None
    qualified: bool | None = None
    available: bool | None = None
    organiser: bool | None = None
    must_review: bool | None = None
    max_papers: Count | None = None
    nominated_elsewhere: Count | None = None
    rounds_done: Count | None = None
    rounds_missed: Count | None = None
    position: str | None = None
    agreed: bool | None = None


FACT_COLUMNS = PersonRow._fields[PersonRow._fields.index("risk") :]
"""The columns that say something about a person, as opposed to who they are."""


class Config(Model):
    """A config file."""

    format_version: Literal[1] = 1
    people: str | None = None
    plan: PlanOptions = PlanOptions()
    prior: Prior = Prior()
    venues: dict[str, Rules] = Field(default_factory=dict)
    lab: Lab = Lab()


class Settings(Config):
    """A config with the flags applied, and the rows of its people file."""

    people_rows: SkipValidation[tuple[PersonRow, ...]] = ()
    encoding: str | None = None
    """The encoding of the user's tables, if the user has given it."""
    warnings: tuple[str, ...] = ()
