"""Time `solve` beside OR-Tools, HiGHS and networkx, interleaved, and compare their optima."""

import argparse
import gc
import math
import statistics
import time
from collections import Counter, defaultdict
from pathlib import Path

from benchmarks import rivals
from benchmarks.conferences import Papers, Risks, in_tiers, load
from nominate_openreview import solve

PENALTY = 0.05


def engine(papers: Papers, risks: Risks, limit: int, penalty: float) -> dict[str, str]:
    return solve(papers, risks, variant="soft", limit=limit, penalty=penalty).nominees


SOLVERS = {
    "solve": engine,
    "OR-Tools": rivals.or_tools,
    "HiGHS": rivals.highs,
    "networkx": rivals.networkx,
}


def cost(nominees: dict[str, str], risks: Risks, limit: int) -> float:
    loads = Counter(nominees.values())
    return math.fsum(risks[who] * k + PENALTY * max(0, k - limit) for who, k in loads.items())


def race(papers: Papers, risks: Risks, limit: int, runs: dict[str, int]) -> dict[str, float]:
    """The median seconds of each solver. Stops if any two disagree on the optimum."""
    optimum = cost(engine(papers, risks, limit, PENALTY), risks, limit)
    seconds = defaultdict(list)
    for turn in range(max(runs.values())):
        for name in (name for name in runs if turn < runs[name]):
            gc.collect()
            start = time.perf_counter()
            nominees = SOLVERS[name](papers, risks, limit, PENALTY)
            seconds[name].append(time.perf_counter() - start)
            if not math.isclose(cost(nominees, risks, limit), optimum, rel_tol=1e-7):
                raise SystemExit(f"{name} found {cost(nominees, risks, limit)}, not {optimum}")
    return {name: statistics.median(times) for name, times in seconds.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", type=Path, help="papers tables; default: generated")
    parser.add_argument("--size", type=int, default=5000, help="papers to generate")
    parser.add_argument("--runs", type=int, default=9)
    parser.add_argument("--skip", action="append", default=[], choices=["HiGHS", "networkx"])
    arguments = parser.parse_args()
    runs = {name: arguments.runs for name in SOLVERS if name not in arguments.skip}
    if "networkx" in runs:
        runs["networkx"] = 1  # It is over a hundred times slower.
    for name in runs:  # Imports are not part of the race.
        SOLVERS[name]({"p": ["a"], "q": ["a"]}, {"a": 0.1}, 1, PENALTY)

    print("| Conference | Risks | b |", " | ".join(f"{n} ms" for n in runs), "| OR-Tools / solve |")
    print("|---" * (len(runs) + 4) + "|")
    ratios = []
    for table in arguments.tables or [None]:
        papers, distinct = load(table, arguments.size)
        for kind, risks in (("distinct", distinct), ("four tiers", in_tiers(distinct))):
            for limit in (1, 2):
                seconds = race(papers, risks, limit, runs)
                ratios.append(seconds["OR-Tools"] / seconds["solve"])
                times = " | ".join(f"{1000 * median:,.1f}" for median in seconds.values())
                label = table.stem if table else "generated"
                print(f"| {label} | {kind} | {limit} | {times} | {ratios[-1]:.1f} |", flush=True)
    print(f"\nGeometric mean {statistics.geometric_mean(ratios):.2f}, least {min(ratios):.2f}.")


if __name__ == "__main__":
    main()
