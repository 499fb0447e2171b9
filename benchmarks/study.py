"""Does planning help? Score habits, baselines and variants on every prolific author's papers."""

import argparse
import math
import random
import statistics
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from benchmarks.conferences import Papers, Risks, load
from nominate_openreview import solve
from nominate_openreview.core.portfolio import Paper, Portfolio
from nominate_openreview.core.settings import PersonRow, Settings
from nominate_openreview.planning.planner import Planner
from nominate_openreview.planning.scoring import scenario
from nominate_openreview.solver.figures import Exposure
from nominate_openreview.solver.problem import Problem

FEWEST_PAPERS, MUST_REVIEW_FROM = 5, 3
UNQUALIFIED = (0.05, 0.2)
Score = tuple[float, float, int]


def beliefs(risks: Risks, chance: random.Random) -> dict[str, Risks]:
    """What the planner thinks: the truth, the truth with noisy odds, or someone else's risk."""
    odds = {who: p / (1 - p) * math.exp(chance.gauss(0, 1)) for who, p in risks.items()}
    shuffled = chance.sample(list(risks.values()), len(risks))
    return {
        "true": risks,
        "noisy": {who: each / (1 + each) for who, each in odds.items()},
        "uninformative": dict(zip(risks, shuffled, strict=True)),
    }


def strategies(
    own: Papers, believed: Risks, sanction: str, must_review: set[str], seed: int
) -> Iterator[tuple[str, dict[str, str]]]:
    chance = random.Random(seed)
    yield "first author", {paper: authors[0] for paper, authors in own.items()}
    yield "last author", {paper: authors[-1] for paper, authors in own.items()}
    yield "random author", {paper: chance.choice(authors) for paper, authors in own.items()}
    for method, variant in product(("random", "greedy"), ("hard", "soft")):
        solution = solve(own, believed, variant=variant, method=method, seed=seed)
        yield f"{method} {variant}", solution.nominees
    # Leaving a paper unserved must not pass for saving it.
    fallback = {paper: min(authors, key=believed.__getitem__) for paper, authors in own.items()}
    for variant in ("basic", "hard", "soft", "any-loss"):
        solution = solve(own, believed, variant=variant, sanction=sanction, must_review=must_review)
        yield f"`{variant}`", fallback | solution.nominees
    if sanction == "authored":
        yield "`basic`, solved for `named`", fallback


def by_author(papers: Papers) -> dict[str, Papers]:
    portfolios: dict[str, Papers] = defaultdict(dict)
    for paper, authors in papers.items():
        for author in authors:
            portfolios[author][paper] = authors
    return portfolios


def scenario_shares(
    papers: Papers, risks: Risks, share: float, believed: Risks
) -> list[tuple[float, float]]:
    """Papers lost and edited, as shares: now, after the fixes, and at the optimum.

    Each paper nominates a random author, and `share` of all people are unqualified.
    """
    chance = random.Random(0)
    unqualified = {who for who in risks if chance.random() < share}
    current = {paper: chance.choice(authors) for paper, authors in papers.items() if authors}
    scenarios = []
    total = 0
    for own in by_author(papers).values():
        if len(own) < FEWEST_PAPERS:
            continue
        people = sorted({who for authors in own.values() for who in authors})
        rows = (PersonRow(w, risk=believed[w], qualified=w not in unqualified) for w in people)
        listed = (Paper(id=p, authors=authors, current=[current[p]]) for p, authors in own.items())
        planner = Planner.of(Portfolio(papers=tuple(listed)), Settings(people_rows=tuple(rows)))
        picks = (
            None,
            planner.look_up_and_find_fixes().solution.nominees,
            planner.look_up_and_solve().solution.nominees,
        )
        scenarios.append([scenario(planner.assessed, each, "named", risks) for each in picks])
        total += len(own)
    return [
        (sum(r.expected_loss for r in step) / total, sum(r.edits for r in step) / total)
        for step in zip(*scenarios, strict=True)
    ]


def print_scenarios(papers: Papers, risks: Risks) -> None:
    print("\nEach cell: papers lost, % (papers edited, %).\n")
    print("| Unqualified | Risks | Now | After the fixes | At the optimum |")
    print("|---|---|---|---|---|")
    believed = beliefs(risks, random.Random(0))
    for share, belief in product(UNQUALIFIED, ("true", "uninformative")):
        steps = scenario_shares(papers, risks, share, believed[belief])
        cells = " | ".join(f"{100 * lost:.2f} ({100 * edits:.0f})" for lost, edits in steps)
        print(f"| {share:.0%} | {belief} | {cells} |", flush=True)


def study(papers: Papers, risks: Risks, sanction: str) -> dict[str, dict[str, list[Score]]]:
    """For each strategy and belief, a score for each author, always by the true risks."""
    portfolios = by_author(papers)
    believed = beliefs(risks, random.Random(0))
    scores: dict[str, dict[str, list[Score]]] = defaultdict(lambda: defaultdict(list))
    prolific = (own for own in portfolios.values() if len(own) >= FEWEST_PAPERS)
    for seed, own in enumerate(prolific):
        people = {who for authors in own.values() for who in authors}
        busy = {who for who in people if len(portfolios[who]) >= MUST_REVIEW_FROM}
        truth = Problem(own, own, risks, sanction=sanction, must_review=busy)
        for belief, thought in believed.items():
            known = {who: thought[who] for who in people}
            for name, nominees in strategies(own, known, sanction, busy, seed):
                at_stake = Exposure.of(truth, {paper: [who] for paper, who in nominees.items()})
                share = at_stake.expected_loss() / len(own)
                scores[name][belief].append((share, at_stake.any_loss(), at_stake.largest_loss()))
    return scores


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", type=Path, help="a papers table; default: generated")
    parser.add_argument("--size", type=int, default=1000, help="papers to generate")
    parser.add_argument("--fixes", action="store_true", help="only the study of fixes")
    arguments = parser.parse_args()
    papers, risks = load(arguments.table, arguments.size)
    sanctions = () if arguments.fixes else ("named", "authored")
    for sanction in sanctions:
        scores = study(papers, risks, sanction)
        authors = len(scores["first author"]["true"])
        if not authors:
            raise SystemExit(f"Nobody in this table has {FEWEST_PAPERS} papers.")
        print(f"\n`{sanction}`, {authors:,} authors. Each cell: true / noisy / uninformative.\n")
        print("| Strategy | Papers lost, % | Any loss, % | Largest loss |\n|---|---|---|---|")
        for name, by_belief in scores.items():
            means = [map(statistics.fmean, zip(*each, strict=True)) for each in by_belief.values()]
            lost, any_loss, largest = zip(*means, strict=True)
            cells = (
                " / ".join(f"{100 * share:.2f}" for share in lost),
                " / ".join(f"{100 * chance:.1f}" for chance in any_loss),
                " / ".join(f"{size:.1f}" for size in largest),
            )
            print(f"| {name} | {' | '.join(cells)} |", flush=True)
    print_scenarios(papers, risks)


if __name__ == "__main__":
    main()
