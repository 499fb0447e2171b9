"""Time the variants that need a MILP on portfolios of 99 papers."""

import argparse
import random
import statistics
import time
from collections import Counter
from itertools import product
from pathlib import Path

from benchmarks.conferences import Papers, in_tiers, load
from nominate_openreview import solve

SIZE = 99
PROBLEMS = [("any-loss", "named"), *product(("basic", "hard", "soft", "any-loss"), ["authored"])]


def portfolio(papers: Papers, seed: int) -> Papers:
    """The papers of a prolific author, then of their coauthors: dense, as a large lab's are."""
    written = Counter(who for authors in papers.values() for who in authors)
    people, found = [written.most_common(seed + 1)[seed][0]], {}
    for person in people:
        for paper in (paper for paper in papers if person in papers[paper] and paper not in found):
            found[paper] = papers[paper]
            people += random.Random(seed).sample(papers[paper], len(papers[paper]))
            if len(found) == SIZE:
                return found
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", type=Path, help="a papers table; default: generated")
    parser.add_argument("--portfolios", type=int, default=10)
    arguments = parser.parse_args()
    papers, distinct = load(arguments.table, 5000)
    portfolios = [portfolio(papers, seed) for seed in range(arguments.portfolios)]
    solve({"p": ["a"]}, {"a": 0.1}, variant="any-loss")  # Imports are not timed.
    print("| Variant | Sanction | Median s | Slowest s | Proved optimal |\n" + "|---" * 5 + "|")
    both = distinct, in_tiers(distinct)
    for variant, sanction in PROBLEMS:
        times, proved = [], 0
        for own, every, must_review_from in product(portfolios, both, (3, SIZE + 1)):
            written = Counter(who for authors in own.values() for who in authors)
            risks = {who: every[who] for who in written}
            busy = {who for who in written if written[who] >= must_review_from}
            start = time.perf_counter()
            proved += solve(
                own, risks, variant=variant, sanction=sanction, must_review=busy
            ).optimal
            times.append(time.perf_counter() - start)
        figures = f"{statistics.median(times):.2f} | {max(times):.2f} | {proved} of {len(times)}"
        print(f"| {variant} | {sanction} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
