"""Time `solve` on a generated conference and on one ten times its size, and measure the memory."""

import argparse
import resource
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import chain

from benchmarks.conferences import Papers, Risks, in_tiers, load
from benchmarks.speed import PENALTY, engine


def bare_pass(papers: Papers, risks: Risks) -> float:
    """Linear by construction, so its ratio shows what the processor's cache alone does."""
    return sum(map(risks.__getitem__, chain.from_iterable(papers.values())))


def compare(name: str, work: Callable, pair: list[tuple[Papers, Risks]], runs: int) -> None:
    def seconds(papers: Papers, risks: Risks) -> float:
        start = time.perf_counter()
        work(papers, risks)
        return time.perf_counter() - start

    times = [[seconds(*each) for each in pair] for _ in range(runs)]
    small, large = (1000 * statistics.median(each) for each in zip(*times, strict=True))
    print(f"| {name} | {small:,.0f} | {large:,.0f} | {large / small:.1f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=20_000, help="papers in the smaller one")
    parser.add_argument("--runs", type=int, default=21)
    arguments = parser.parse_args()
    sizes = arguments.size, 10 * arguments.size
    distinct = [load(None, size) for size in sizes]
    tiers = [(papers, in_tiers(risks)) for papers, risks in distinct]
    print(f"| Work | {sizes[0]:,} papers, ms | {sizes[1]:,} papers, ms | Ratio |")
    print("|---" * 4 + "|")
    for kind, pair in (("distinct", distinct), ("four tiers", tiers)):
        for limit in (1, 2):
            work = partial(engine, limit=limit, penalty=PENALTY)
            compare(f"`solve`, {kind}, b = {limit}", work, pair, arguments.runs)
    compare("reading each author's risk once", bare_pass, distinct, arguments.runs)
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
    print(f"\nPeak memory of the process, inputs included: {peak / 2**20:.0f} MB.")


if __name__ == "__main__":
    main()
