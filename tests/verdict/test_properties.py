"""What a verdict may claim, whichever facts are hidden from the tool.

Each seed makes one world. For a longer search, set a range: `VERDICT_SEEDS=0:3000 pytest ...`.
"""

import os

import pytest

from tests.verdict.staging import Stage
from tests.verdict.truth import QUOTAS, can_be_settled, random_world, truths

USUAL_SEEDS = "0:90"
SEEDS = range(*map(int, os.environ.get("VERDICT_SEEDS", USUAL_SEEDS).split(":")))


def false_claims(world, nominations, statuses):
    """Where the statuses claim more than is true, under every reading of the rules."""
    readings = truths(world, nominations)
    for at, status in enumerate(statuses):
        broken = [truth.broken_rules(at) for truth in readings]
        doubtful = [truth.has_doubtful_exemption(at) for truth in readings]
        if status == "pass" and all(map(any, zip(broken, doubtful, strict=True))):
            yield f"false all-clear: #{at + 1} has {broken[0] or 'a doubtful exemption'}"
        if status == "fail" and not any(broken):
            yield f"false alarm: #{at + 1} breaks no rule"
        if status not in ("pass", "fail", "unknown"):
            yield f"false status: #{at + 1} is {status}"


def needless_doubts(world, statuses):
    """Where the tool answers `unknown` although it was shown all that it needs."""
    readings = truths(world, world.nominations)
    for at, status in enumerate(statuses):
        doubtful = any(truth.has_doubtful_exemption(at) for truth in readings)
        if status == "unknown" and can_be_settled(world, at) and not doubtful:
            yield f"needless unknown: #{at + 1}"


def harms(world, statuses, after):
    """What `--fix` did that it must not do. `statuses` are those from before the fix."""
    readings = list(zip(truths(world, world.nominations), truths(world, after), strict=True))
    for at, paper in enumerate(world.papers):
        if all(new.broken_rules(at) and not old.broken_rules(at) for old, new in readings):
            yield f"harm: #{at + 1} was fine, and has {readings[0][1].broken_rules(at)}"
        if after[at] != paper.nominees and (paper.locked or paper.exemption):
            yield f"wrong edit: #{at + 1} is locked or exempt"
        for name in {each.name for each in after[at]} - {each.name for each in paper.nominees}:
            person = world.people[name]
            known_eligible = readings[0][0].is_eligible(name) and not person.hidden_by
            if "fail" not in statuses:
                yield f"wrong edit: #{at + 1} went to {name}, and no paper failed"
            elif statuses[at] != "fail" and not known_eligible:
                yield f"wrong edit: #{at + 1} went to {name}, who is not known to be eligible"
            elif person.excluded:
                yield f"wrong edit: #{at + 1} went to {name}, who is excluded"


def statuses_in(result, stage):
    assert result.code in (0, 3), result.err
    results = {each["paper"]: each for each in result.json["results"]}
    assert sorted(results) == sorted(stage.paper_ids)
    assert all(each["causes"] for each in results.values() if each["status"] == "unknown")
    statuses = [results[paper]["status"] for paper in stage.paper_ids]
    if "fail" in statuses:
        assert result.code == 3
    return statuses


def violations(site, cli, world):
    """Check, fix and fix again, and say what went against the truth."""
    stage = Stage(site, world)
    check = ["check", *stage.flags, "--format", "json"]

    statuses = statuses_in(cli(*check), stage)
    assert site.posted == []
    yield from false_claims(world, world.nominations, statuses)
    yield from needless_doubts(world, statuses)

    fixed = statuses_in(cli(*check, "--fix", "--yes"), stage)
    after = stage.nominations()
    yield from harms(world, statuses, after)
    yield from (f"after the fix, {claim}" for claim in false_claims(world, after, fixed))

    # A table goes on showing the nominees from before the fix.
    if site.posted and not world.from_table:
        cli(*check, "--fix", "--yes")
        if stage.nominations() != after:
            yield f"second fix: it went on from {after}"


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_a_verdict_claims_only_what_is_true_and_a_fix_does_no_harm(site, cli, seed):
    world = random_world(seed)
    found = list(violations(site, cli, world))
    assert not found, "\n".join([*found, str(world), f"Nominated at the end: {site.named}"])


def test_the_usual_seeds_meet_every_rule_and_every_way_to_hide_a_fact():
    met = set()
    for world in map(random_world, range(*map(int, USUAL_SEEDS.split(":")))):
        truth = truths(world, world.nominations)[0]
        met.add(world.profile_search)
        met.update(f"person by {person.hidden_by}" for person in world.people.values())
        met.update("waiver" for name in world.people if truth.is_waived(name))
        for at, paper in enumerate(world.papers):
            met.update(truth.broken_rules(at) or {f"fine with {len(paper.nominees)}"})
            met.update(f"nominee by {each.written_as}" for each in paper.nominees)
    assert met >= {*QUOTAS, "over the cap", "waiver", "wrong exemption", "author without a profile"}
    assert met >= {"no nominee", "not an author", "not eligible", "mistyped id"}
    assert met >= {"fine with 1", "fine with 2", "fails", "empty"}
    assert met >= {f"person by {way}" for way in ("look-up", "self-upload", "name", "email")}
    assert met >= {f"nominee by {way}" for way in ("text", "url", "name", "email")}
