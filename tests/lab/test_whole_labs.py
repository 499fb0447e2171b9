"""Invented labs and authors, applied against the sandbox and judged by the oracle.

STORIES=100:600 runs other seeds.
"""

import json
import os
import re
from pathlib import Path

import pytest

from tests.lab.stories import Story
from tests.recording.keyboard import typed
from tests.support import ADA, BO, CY, FIELD, NO_RULES, is_edit

pytestmark = pytest.mark.slow

USUAL = "0:7 10 14 45 105 117"
"""The first few, and some in which a waiver meets a lock or a chain."""
SEEDS = [
    seed
    for first, _, end in (part.partition(":") for part in os.environ.get("STORIES", USUAL).split())
    for seed in range(int(first), int(end or int(first) + 1))
]


class Watch:
    """Replays the server's edits, and holds each to the caps."""

    def __init__(self, story, site, *, alone):
        self.story = story
        self.site = site
        self.state = list(story.start)
        # A member's file holds nobody's own maximum, which is private.
        self.alone = alone
        self.room = story.room if alone else story.under_cap
        self.seen = 0
        self.excused = set()

    def follow(self, said, planned, summary=""):
        """The places of the papers that were edited since the last call."""
        story = self.story
        edited = []
        for edit in self.site.world.edits[self.seen :]:
            at = self.site.world.notes[edit["note"]["id"]]["number"] - 1
            paper = story.papers[at]
            named = edit["note"]["content"][FIELD]["value"]
            assert not (paper.locked or paper.exempt)
            assert named == planned[at]
            assert named[0] in story.able(paper)
            who = named[0]
            gains = named[0] not in self.state[at]
            excess = story.excess(self.state)[who]
            self.state[at] = named
            edited.append(at)
            # A waiver lets somebody go as far as the plan does.
            most = max(self.room(who), story.loads(planned)[who] * story.waivable)
            over = story.loads(self.state)[who] > most
            over = over or (self.alone and story.excess(self.state)[who] > excess)
            if gains and over and who not in self.excused:
                assert self._announced(f"#{at + 1}", said, summary), f"#{at + 1}: {who}\n{story}"
                self.excused.add(who)
        self.seen += len(edited)
        notes = self.site.conference.papers
        assert self.state == list(map(self.site.conference.nominees, notes))
        return edited

    @staticmethod
    def _announced(label, said, summary):
        screen = said.partition("Before you answer")[2].partition("OpenReview will email")[0]
        lines = [line for line in screen.split(" - ") if re.search(rf"{label}\b", line)]
        in_summary = re.search(rf"(before|at the same time as).*{label}\b", summary)
        return any(
            re.search("swap nominees|As with a swap", line)
            or (in_summary and re.search("must edit .* first|swap", line))
            for line in lines
        )


def disturbed(story, site, cli, *command):
    """A run with vetoes by the user and by the server, which may stop after any edit."""
    chance = story.chance
    notes = site.conference.papers
    site.world.vetoes = {n["id"]: "The chairs say no" for n in notes if chance.random() < 0.15}
    if chance.random() < 0.4:
        site.inject("long-429", is_edit, skip=chance.randint(0, 2))
    keys = chance.choice(["y", "y", "p" + "".join(chance.choices("yyn", k=len(notes)))])
    result = typed(cli, keys, *command)
    site.world.vetoes = {}
    site.faults.clear()
    return result


def saved(path):
    return json.loads(Path(path).read_text())


@pytest.mark.parametrize("seed", SEEDS)
def test_a_lab(site, cli, seed):
    story = Story(seed, [ADA, BO, CY])
    story.stage(site)
    flags = story.config()
    for member in story.members:
        site.become(member)
        out = f"exports/{member[1:]}.json"
        assert cli("export", "--venue", NO_RULES, "--out", out, *flags[:2]).code == 0
    batch = cli("batch", "exports", "--out-dir", "lab", *flags)
    assert batch.code in (0, 3), batch.err
    lab = saved("lab/lab.json")
    summary = Path("lab/summary.md").read_text()
    planned = story.planned(lab)
    watch = Watch(story, site, alone=False)
    assert (batch.code == 0) == story.passes(planned), str(story)

    def each_member(run):
        codes = []
        for member in story.chance.sample(sorted(lab["members"]), len(lab["members"])):
            site.become(member)
            result = run("apply", f"lab/members/{lab['members'][member]}")
            assert result.code in (0, 3, 4), f"{result.err}\n{story}"
            watch.follow(result.said, planned, summary)
            codes.append(result.code)
        return codes

    codes = each_member(lambda *command: disturbed(story, site, cli, *command))
    # A member who was told to wait for another tries again.
    for _ in story.papers:
        if any(codes):
            codes = each_member(lambda *command: cli(*command, "--yes"))
    assert not any(codes), str(story)
    assert watch.state == planned, str(story)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("command", ["plan --confirm", "check --fix"])
def test_one_author(site, cli, seed, command):
    story = Story(f"{command} {seed}", [ADA])
    story.stage(site)
    arguments = (*command.split(), "--venue", NO_RULES, "--out", "plan.json", *story.config())
    watch = Watch(story, site, alone=True)
    first = disturbed(story, site, cli, *arguments)
    assert first.code in (0, 3, 4), f"{first.err}\n{story}"
    plan = saved("plan.json")
    planned = story.planned(plan)
    fewest = story.fewest_edits()
    watch.follow(first.said, planned)
    assert first.code != 0 or story.passes(watch.state), str(story)
    if fewest is not None:
        assert story.passes(planned), str(story)
        assert plan["ladder"]["repairs"]["edits"] == fewest, str(story)
        assert "plan" in command or story.edits(planned) == fewest, str(story)
    second = cli("apply", "plan.json", "--yes")
    watch.follow(second.said, planned)
    assert second.code == 0, str(story)
    assert watch.state == planned, str(story)


@pytest.mark.parametrize("seed", SEEDS)
def test_fixes_go_out_first_and_suffice_and_can_be_undone(site, cli, seed):
    story = Story(f"repairs {seed}", [ADA])
    story.stage(site)
    cli("plan", "--venue", NO_RULES, "--out", "plan.json", *story.config())
    planned = story.planned(saved("plan.json"))
    result = cli("apply", "plan.json", "--yes", "--format", "json")
    assert result.code == 0, f"{result.err}\n{story}"
    outcomes = result.json["outcomes"]
    fixes = {outcome["paper"] for outcome in outcomes if outcome["repair"]}
    sent = [edit["note"]["id"] for edit in site.posted]
    assert set(sent[: len(fixes)]) == fixes, str(story)
    pairs = zip(site.conference.papers, story.start, planned, strict=True)
    fixed = [after if note["id"] in fixes else before for note, before, after in pairs]
    assert story.unfit(fixed) == story.unfit(planned), str(story)
    assert story.excess(fixed) <= story.excess(planned), str(story)
    cli("undo", "--yes")
    # This form cannot be left without a nominee.
    restored = [before or after for before, after in zip(story.start, planned, strict=True)]
    assert list(map(site.conference.nominees, site.conference.papers)) == restored


@pytest.mark.parametrize("seed", SEEDS)
def test_the_fixes_alone_leave_no_more_wrong_than_the_whole_plan(site, cli, seed):
    story = Story(f"fixes only {seed}", [ADA])
    story.stage(site)
    cli("plan", "--venue", NO_RULES, "--out", "plan.json", *story.config())
    planned = story.planned(saved("plan.json"))
    command = ("apply", "plan.json", "--fixes-only")
    watch = Watch(story, site, alone=True)
    watch.follow(disturbed(story, site, cli, *command).said, planned)
    result = cli(*command, "--yes")
    watch.follow(result.said, planned)
    assert result.code == 0, f"{result.said}\n{story}"
    assert story.unfit(watch.state) == story.unfit(planned), str(story)
    assert story.excess(watch.state) <= story.excess(planned), str(story)
    again = cli(*command, "--yes")
    assert again.code == 0, str(story)
    assert watch.follow(again.said, planned) == [], str(story)
