"""Time `solve` on a generated conference and on one ten times its size, and measure the memory."""

import argparse
import resource
import statistics
import sys
import time

from benchmarks.conferences import Papers, Risks, in_tiers, load
from benchmarks.speed import PENALTY, engine


def seconds(papers: Papers, risks: Risks, limit: int) -> float:
    start = time.perf_counter()
    engine(papers, risks, limit, PENALTY)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=20_000, help="papers in the smaller one")
    parser.add_argument("--runs", type=int, default=9)
    arguments = parser.parse_args()
    sizes = arguments.size, 10 * arguments.size
    distinct = [load(None, size) for size in sizes]
    tiers = [(papers, in_tiers(risks)) for papers, risks in distinct]
    print(f"| Risks | b | {sizes[0]:,} papers, ms | {sizes[1]:,} papers, ms | Ratio |")
    print("|---" * 5 + "|")
    for kind, pair in (("distinct", distinct), ("four tiers", tiers)):
        for limit in (1, 2):
            times = [[seconds(*each, limit) for each in pair] for _ in range(arguments.runs)]
            small, large = (1000 * statistics.median(each) for each in zip(*times, strict=True))
            print(f"| {kind} | {limit} | {small:,.0f} | {large:,.0f} | {large / small:.1f} |")
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
    print(f"\nPeak memory of the process, inputs included: {peak / 2**20:.0f} MB.")


if __name__ == "__main__":
    main()
