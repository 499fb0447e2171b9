"""A plan: complete enough to be explained, re-solved and applied with nothing else at hand."""

from functools import cached_property
from hashlib import sha256
from operator import not_
from typing import Annotated, Literal, Self

from pydantic import AwareDatetime, Field

from nominate_openreview.core.findings import Cause, Doubt, Finding, PaperProblem, PaperStatus
from nominate_openreview.core.identity import Directory, name_in
from nominate_openreview.core.model import Count, Model, Probability
from nominate_openreview.core.nominees import NomineeReader
from nominate_openreview.core.people import Eligibility, Shortfall
from nominate_openreview.core.portfolio import FormFacts, Paper
from nominate_openreview.core.rules import Rules
from nominate_openreview.core.terms import Method, Sanction, Variant

_IF_ANY = Field(exclude_if=not_)
"""A key that few people need is written only for them, which keeps a conference's plan small."""


def person_label(who: str, name: str = "") -> str:
    """A name with its id, or the id alone if that is all there is."""
    name = name or name_in(who)
    return who if name == who else f"{name} ({who})"


class Policy(Model):
    """The problem that was solved, with every default filled in."""

    variant: Variant
    sanction: Sanction
    method: Method
    limit: Annotated[int, Field(ge=1)]
    penalty: float
    seed: int
    time_limit: float
    pins: dict[str, str] = Field(default_factory=dict)
    min_gain: Annotated[float, Field(ge=0)] | None = None
    max_changes: Count | None = None


class RiskStep(Model):
    """One thing that moved a person's risk, and the risk after it."""

    cause: str
    risk: Probability


class PublicFacts(Model):
    """What anyone could find out about a person."""

    eligibility: Eligibility = "unchecked"
    evidence: str = ""
    organiser: bool = False
    failed: bool = False
    """The look-up of their profile or their publications failed."""
    shortfall: Shortfall | None = None
    role_unknown: Annotated[bool, _IF_ANY] = False


class Assessment(Model):
    """What the plan assumes of one person."""

    id: str
    name: str = ""
    aliases: tuple[str, ...] = ()
    eligibility: Eligibility = "unchecked"
    evidence: str = ""
    barred: Literal["organiser", "unavailable", "excluded"] | None = None
    must_review: bool = False
    max_papers: Count | None = None
    cap: Count | None = None
    """The venue's cap, less the person's nominations elsewhere."""
    risk: Probability | None = None
    strength: Annotated[float, Field(gt=0)] | None = None
    """Of the Beta prior around the risk. None for a risk given outright."""
    steps: tuple[RiskStep, ...] = ()
    stated: bool = False
    """The user said something that affects the risk."""
    nominated_elsewhere: Count | None = None
    profile: Literal["active", "inactive", "missing"] | None = None
    """None if nobody looked."""
    profile_state: str = ""
    recent_only: bool | None = None
    failure: str = ""
    """Why a look-up about them failed. Another run may learn more."""
    public: PublicFacts | None = None
    """What OpenReview shows, where the people file says something else."""
    shortfall: Annotated[Shortfall | None, _IF_ANY] = None
    role_unknown: Annotated[bool, _IF_ANY] = False
    """The user's own role could not be read, so they may be an organiser."""
    profile_unknown: Annotated[bool, _IF_ANY] = False
    """The request for their profile failed."""
    agreed: Annotated[bool | None, Field(exclude_if=lambda value: value is None)] = None
    """Their answer to being nominated, from the people file. None if they have not answered."""

    @property
    def full_name(self) -> str:
        """The name to greet them by."""
        return self.name or name_in(self.id)

    @property
    def label(self) -> str:
        """The person as a message shows them: `Bo Marsh (~Bo_Marsh2)`."""
        if self.profile == "missing" and not self.name:
            return self.id  # It may be a typing error, so no name is made of it.
        return person_label(self.id, self.name)


class Prerequisite(Model):
    """Another edit that must free a paper's nominee first."""

    paper: str
    label: str
    member: str | None
    swap: bool = False
    """That edit waits for this one too."""


class PlannedPaper(Paper):
    """A paper and the plan's answer for it."""

    nominee: str | None
    why: str = ""
    """A short code for the reason."""
    reason: str = ""
    runner_up: str | None = None
    stability: Probability | None = None
    priority: int | None = 0
    """Changes are applied in this order: fixes, then those that remove the most risk."""
    responsible: str | None = None
    """The lab member who applies this change."""
    problems: tuple[PaperProblem, ...] = ()
    """What is wrong with the current nomination."""
    repair: bool = False
    """The change fixes a problem, or makes room for one that does. Otherwise it is optional."""
    after: tuple[Prerequisite, ...] = ()
    status: PaperStatus = "unknown"
    """Of the current nomination."""
    causes: tuple[Cause, ...] = ("status-not-saved",)
    """Why the status is `unknown`. Empty for any other status."""
    doubts: tuple[Doubt, ...] = ()
    """The causes in words, each with what would settle it."""
    unmatched: tuple[str, ...] = ()
    """Current nominees who may or may not be authors. A plan that keeps one makes no edit."""

    @property
    def unserved(self) -> bool:
        """The paper needs a nominee and the plan has none."""
        return self.nominee is None and self.exemption is None and not self.decided


class RiskFigures(Model):
    """What a set of nominations stands to lose."""

    papers: Count
    expected_loss: float
    any_loss: Probability
    largest_loss: Count
    unavoidable_loss: float = 0.0
    distribution: tuple[float, ...] = ()
    simulated_draws: int | None = None


class Scenario(Model):
    """Some nominations, scored with each paper whose nomination fails counted as lost."""

    edits: Count
    broken: Count
    lost: Count
    """The papers that fail, but of those over a cap only the excess."""
    expected_loss: float
    largest_loss: Count


class Scenarios(Model):
    """The papers now, with the fixes only, and with the whole plan."""

    present: Scenario | None = None
    repairs: Scenario | None = None
    plan: Scenario
    recommended: Literal["repairs", "plan"] = "plan"
    """`repairs` if the optional changes gain nothing once the assumed risks are made equal."""


class Plan(Model):
    """Whom each paper should nominate, and why."""

    format_version: Literal[1] = 1
    kind: Literal["plan"] = "plan"
    id: Annotated[str, Field(pattern=r"^[0-9a-f]{16}$")] = "0" * 16
    """Ties the plan to its receipt, even after it is moved or edited."""
    venue: str | None
    server: str | None = None
    account: str | None = None
    user: str | None = None
    """Who was logged in. Unlike `account`, it is also set for a table or a lab."""
    as_of: AwareDatetime | None = None
    form: FormFacts = FormFacts()
    policy: Policy
    objective: float | None
    optimal: bool = True
    bound: float | None = None
    gap: float | None = None
    risk: RiskFigures | None
    present_risk: RiskFigures | None = None
    stability_draws: int = 0
    breaches: tuple[str, ...] = ()
    """Limits that the plan breaks. Such a plan cannot be applied."""
    bottlenecks: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    papers: tuple[PlannedPaper, ...]
    people: tuple[Assessment, ...]
    rules: Rules = Rules()
    audience: Literal["owner", "colleagues"] = "owner"
    ladder: Scenarios | None = None
    findings: tuple[Finding, ...] = ()
    """What `check` finds now."""
    remaining: tuple[Finding, ...] = ()
    """What it would find once the plan is applied."""
    not_checked: tuple[str, ...] = ()
    """People whose look-up failed."""
    members: dict[str, str] = Field(default_factory=dict)
    """In a lab's plan, the name of each member's file."""
    left_to_others: dict[str, str] | None = None
    """In a member's file, their papers that another member edits, with the planned nominee."""
    fixes_only: bool = False
    """The advice is to apply the fixes and to leave out the optional changes."""
    audited: bool = True
    """False for the earliest plans, which hold no problems and no findings."""
    is_complete: bool = True
    """False for a plan of an earlier release, which lacks facts that a pass depends on."""

    @cached_property
    def directory(self) -> Directory:
        """Who is who in this plan."""
        return Directory(self.people, self.papers)

    @cached_property
    def assessments(self) -> dict[str, Assessment]:
        """The people by id."""
        return {person.id: person for person in self.people}

    @cached_property
    def reader(self) -> NomineeReader:
        """Reads the current nominees of this plan's papers."""
        return NomineeReader(self.directory, self.assessments)

    @property
    def needs_attention(self) -> bool:
        """A paper has no nominee or keeps one that fails, or a limit is not kept."""
        fails = any(f.severity == "fail" and f.fixed_by == "edit" for f in self.remaining)
        return bool(self.breaches) or fails or any(paper.unserved for paper in self.papers)

    def assessment(self, spelling: str) -> Assessment:
        """What is assumed of a person. A hand edit can add someone who is not in the plan."""
        person = self.directory.identify(spelling)
        return self.assessments.get(person) or Assessment(id=person)

    def changes(self, paper: PlannedPaper) -> bool:
        """Whether the plan would edit this paper."""
        if paper.nominee is None:
            return False
        nominee = self.directory.identify(paper.nominee)
        if nominee in paper.unmatched:
            return False
        return paper.is_changed_by(nominee, self.reader.nominees(paper))

    def nominees(self) -> dict[str, str]:
        """Each paper's planned nominee, by the one id that they go by."""
        return {p.id: self.directory.identify(p.nominee) for p in self.papers if p.nominee}

    def loads(self) -> dict[str, list[PlannedPaper]]:
        """Each nominee's papers, the busiest nominee first."""
        loads: dict[str, list[PlannedPaper]] = {}
        for paper in self.papers:
            if paper.nominee is not None:
                loads.setdefault(self.directory.identify(paper.nominee), []).append(paper)
        return dict(sorted(loads.items(), key=lambda load: (-len(load[1]), load[0])))

    @property
    def is_untouched(self) -> bool:
        """Its picks are those that it was made with."""
        return self.id == self._content_id()

    def stamped(self) -> Self:
        """The plan with an id made from its content, so that equal runs give equal files."""
        return self.revised(id=self._content_id())

    def _content_id(self) -> str:
        picks = [(paper.id, paper.current, paper.nominee) for paper in self.papers]
        content = ascii((self.server, self.venue, self.account, picks))
        return sha256(content.encode()).hexdigest()[:16]

    def without_risks(self) -> "SharedPlan":
        """The plan as colleagues may see it."""
        from nominate_openreview.audit.audience import for_colleagues

        return for_colleagues(self)


class SharedPlan(Plan):
    """A plan for colleagues. `audience.py` builds it, and it cannot hold a figure of risk."""

    audience: Literal["colleagues"] = "colleagues"
    objective: None = None
    bound: None = None
    gap: None = None
    risk: None = None
    present_risk: None = None
    ladder: None = None
