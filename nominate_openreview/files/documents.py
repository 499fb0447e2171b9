"""The versioned JSON files: plans, exports and receipts.

Files of earlier releases are brought up to date here, on load. This is the only place where the
tool reads its own sentences, because those releases stored some facts in no other form.
"""

import json
import re
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from nominate_openreview.audit.kinds import RULES
from nominate_openreview.core.errors import InputError, did_you_mean
from nominate_openreview.core.memory import collector_paused
from nominate_openreview.core.people import Shortfall
from nominate_openreview.core.plan import Plan, SharedPlan
from nominate_openreview.files.decoding import LARGEST_FILE, decode, read_bytes
from nominate_openreview.files.storage import write_private

Document = TypeVar("Document", bound=BaseModel)

FORMAT_VERSION = 1

_MOST_SHOWN = 20
# A plan says far more about a paper than the table it came from.
_LARGEST_DOCUMENT = 10 * LARGEST_FILE
_REMEDIES = {
    "plan": "Make a new one with `nominate-or plan --out`.",
    "export": "Ask for a new one from `nominate-or export`.",
    "receipt": "Move it away to go on; the old nominees may still be legible in it.",
}


def as_json(document: BaseModel) -> str:
    """ASCII only, so that no console or editor can mangle a name."""
    return document.model_dump_json(indent=1, ensure_ascii=True) + "\n"


def save(document: BaseModel, path: Path) -> None:
    """Write a document atomically, for its owner only."""
    write_private(path, as_json(document))


@collector_paused()
def load(model: type[Document], path: Path) -> Document:
    """Read a document, refusing by name one that is corrupt, of another kind, or too new."""
    kind = model.model_fields["kind"].default
    remedy = _REMEDIES[kind]
    try:
        data = json.loads(decode(read_bytes(path, _LARGEST_DOCUMENT), path, []))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path} is corrupt: it is not JSON ({error}). {remedy}") from error
    if not isinstance(data, dict) or "format_version" not in data:
        raise InputError(f"{path} is not a nominate-or {kind}. {remedy}")
    refuse_newer(data, path)
    if data.get("kind", kind) != kind:
        raise InputError(f"{path} is of the kind {data['kind']!r}, not {kind!r}. {remedy}")
    # A corrupt file is left as it is, so that validation can say what is wrong with it.
    with suppress(AttributeError, KeyError, TypeError):
        if kind == "plan":
            _upgrade_plan(data)
        elif kind == "export":
            _upgrade_export(data)
    return validated(model, data, f"{path} is a corrupt {kind}. {remedy}")


def refuse_newer(data: dict[str, Any], path: Path) -> None:
    """A newer format may mean something that this release would misread."""
    version = data.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"{path} has the newer format version {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade nominate-or."
        )


def save_plan(plan: Plan, path: str | PathLike[str]) -> None:
    """Save a plan atomically, readable by its owner only."""
    save(plan, Path(path))


def load_plan(path: str | PathLike[str]) -> Plan:
    """Open a saved plan."""
    plan = load(Plan, Path(path))
    if plan.audience == "owner":
        return plan
    return validated(
        SharedPlan, plan.only(*Plan.model_fields), f"{path} is a corrupt member's file."
    )


def validated(model: type[Document], data: Any, complaint: str) -> Document:
    """Build a model, or raise one error that lists everything wrong with the data."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        lines = [_describe(model, details) for details in error.errors()[:_MOST_SHOWN]]
        raise InputError("\n  ".join([complaint, *lines])) from error


def _describe(model: type[BaseModel], details: ErrorDetails) -> str:
    *parents, last = details["loc"] or ("the file",)
    place = ".".join(map(str, (*parents, last)))
    if details["type"] == "extra_forbidden":
        keys = _keys_at(model, parents)
        hint = did_you_mean(str(last), keys) or f" The keys here are: {', '.join(keys)}."
        return f"{place}: unknown key.{hint}"
    if details["type"] == "missing":
        return f"{place}: missing."
    message = details["msg"].replace("tuple", "list")
    return f"{place}: {message[0].lower()}{message[1:]}, not {repr(details['input'])[:60]}."


def _keys_at(model: type[BaseModel], path: list[int | str]) -> list[str]:
    for step in path:
        if field := model.model_fields.get(str(step)):
            model = _model_in(field.annotation) or model
    return list(model.model_fields)


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)


# Releases 0.1.0 and 0.2.0. Only keys that a file lacks are added, so that it opens whole.

_DECIDED = "the decisions are out"
_OVERRULED = "the people file says so"
_OWN_ADVICE = " Or keep them: "
_BY_ONE_POSITION = re.compile(r"(does not accept|their degree is assumed|needs \d+ reviewed)$")
"""The ends of the verdicts that another position on the same profile could overturn."""
_FINGERPRINTS = {
    "": "",
    "2 first-author or 5 coauthored papers": "eb58a78099937bd9",
    "a relevant PhD, or 3 peer-reviewed papers as a third-year PhD student": "d37d9b83d2ffb3b3",
    "second-year PhD level and several top-venue papers": "8934b66a3632ce1c",
    "2 major-venue papers with a PhD, or those and 3 in all as a doctoral student or researcher": (
        "7b7368a2538896f9"
    ),
    "2 papers as primary author": "918f1f99f0b6e8f7",
    "who qualifies, since the rule was not found": "8934b66a3632ce1c",
    "a paper at ICLR, NeurIPS, ICML or a comparable journal": "4633fb6b1cb5f638",
    "an accepted main-track paper at a venue on ICLR's list": "181e600b16e89ea3",
    "2 peer-reviewed papers in the field as primary author": "4cb3a04ee9b8428d",
    "5 full papers at venues on IJCAI's list": "465db4ad6426b23a",
    "3 papers at KDD or related venues": "9bf61ed31a150a63",
    "2 first-author or 5 coauthored archival papers": "eb58a78099937bd9",
}
"""The rule that each preset's wording stood for."""


def _upgrade_plan(plan: dict[str, Any]) -> None:
    if "audited" in plan:
        return
    # A member's file of 0.1.0 shows what it is only by holding no risk.
    plan.setdefault("audience", "colleagues" if plan.get("risk", 0) is None else "owner")
    plan["audited"] = "findings" in plan
    plan["is_complete"] = False
    plan.setdefault("fixes_only", (plan.get("ladder") or {}).get("recommended") == "repairs")
    failing = set()
    for finding in (*plan.get("findings", ()), *plan.get("remaining", ())):
        _upgrade_finding(finding)
    for finding in plan.get("findings", ()):
        if finding["severity"] == "fail":
            failing.update(finding.get("papers", ()))
    for paper in plan["papers"]:
        paper.setdefault("decided", paper.get("locked") == _DECIDED)
        # Any other paper keeps the default status, which says that none was saved.
        if paper["decided"] or paper["id"] in failing:
            paper.setdefault("status", "decided" if paper["decided"] else "fail")
            paper.setdefault("causes", [])
    for person in plan["people"]:
        _upgrade_person(person)


def _upgrade_finding(finding: dict[str, Any]) -> None:
    rule = RULES[finding["kind"]]
    step, _, advice = finding["fix"].partition(_OWN_ADVICE)
    problem = finding["problem"].partition(": ")[2] if finding.get("paper") else finding["problem"]
    finding.setdefault("severity", rule.severity)
    finding.setdefault("fixed_by", rule.fixed_by)
    finding.setdefault("message", problem.removesuffix("."))
    finding.setdefault("step", step if rule.fixed_by == "edit" else "")
    finding.setdefault("advice", advice if rule.fixed_by == "edit" else finding["fix"])


def _upgrade_person(person: dict[str, Any]) -> None:
    evidence = person.get("evidence", "")
    failure = person.get("failure", "")
    person.setdefault("role_unknown", failure not in ("", evidence))
    if evidence == _OVERRULED:
        # 0.1.0 did not keep what the people file overruled, so nothing of it is public.
        person.setdefault("public", {})
    for verdict in (person, person.get("public") or {}):
        verdict.setdefault("shortfall", _shortfall(verdict.get("eligibility"), verdict))


def _upgrade_export(export: dict[str, Any]) -> None:
    if "rule_id" in export:
        return
    export["rule_id"] = _FINGERPRINTS.get(export.get("rule", ""))
    for paper in export["portfolio"]["papers"]:
        paper.setdefault("decided", paper.get("locked") == _DECIDED)
    for person in export["portfolio"].get("people", ()):
        if verdict := person.get("qualification"):
            verdict.setdefault("shortfall", _shortfall(verdict["status"], verdict))
            if _BY_ONE_POSITION.search(verdict.get("evidence", "")):
                export.setdefault("to_judge_again", []).append(person["id"])


def _shortfall(status: str | None, verdict: dict[str, Any]) -> Shortfall | None:
    evidence = verdict.get("evidence", "")
    if status != "unqualified" or evidence == _OVERRULED:
        return None
    if evidence == "no published paper on their profile":
        return "no-papers"
    if "as first author" in evidence:
        return "first-author"
    return "stage" if "whom the venue does not accept" in evidence else "papers"
