"""Time whole commands, start-up included, each interleaved with its yardstick."""

import argparse
import statistics
import subprocess
import sys
import time
from pathlib import Path

TOOL = [sys.executable, "-m", "nominate_openreview"]


def seconds(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def race(name: str, ours: list[str], yardstick: list[str], runs: int) -> None:
    times = [(seconds(ours), seconds(yardstick)) for _ in range(runs)]
    mine, theirs = map(statistics.median, zip(*times, strict=True))
    print(f"| {name} | {mine:.2f} | {theirs:.2f} | {mine / theirs:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("papers", type=Path)
    parser.add_argument("people", type=Path)
    parser.add_argument("--runs", type=int, default=9)
    arguments = parser.parse_args()
    papers, people = str(arguments.papers), str(arguments.people)
    print("| Command | Seconds | Yardstick's seconds | Ratio |\n|---|---|---|---|")
    race(
        "`plan --papers --format json`, against the HiGHS script",
        [*TOOL, "plan", "--papers", papers, "--people", people, "--format", "json"],
        [sys.executable, "-m", "benchmarks.highs_script", papers, people],
        arguments.runs,
    )
    race(
        "`--help`, against `import openreview`",
        [*TOOL, "--help"],
        [sys.executable, "-c", "import openreview"],
        arguments.runs,
    )


if __name__ == "__main__":
    main()
