"""Time a cold `check` of three papers on a slow line, side by side with another version."""

import argparse
import io
import os
import statistics
import subprocess
import sys
import tarfile
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from nominate_openreview.sandbox.conference import Conference
from nominate_openreview.sandbox.server import Sandbox
from nominate_openreview.sandbox.world import Account, World

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = "nominate_openreview"
CASES = {"all pass": False, "one fails": True}
"""Whether one of the nominees has published nothing."""


class Run(NamedTuple):
    seconds: float
    requests: int


def three_papers(world: World, venue: str, *, one_fails: bool) -> Account:
    """Submit three papers that each nominate a different coauthor. Returns their common author."""
    user = world.add_person("Ada Quill", "Professor")
    coauthors = [world.add_person(name).id for name in ("Bo Marsh", "Cy Fenn", "Dee Larch")]
    published = coauthors[1:] if one_fails else coauthors
    for person in (user.id, *published):
        for title in ("First Steps", "Second Thoughts"):
            world.add_publication([person], title, "ICML 2023 Poster", "ICML.cc/2023/Conference")
    conference = Conference(world, venue)
    for title, coauthor in zip(("Kites", "Ladders", "Clocks"), coauthors, strict=True):
        conference.submit(title, [coauthor, user.id], [coauthor])
    return user


def cold_check(tree: Path, venue: str, delay: float, bytecode: Path, *, one_fails: bool) -> Run:
    """Run one source tree's `check` as a whole process, with no kept login and an empty cache."""
    world = World()
    user = three_papers(world, venue, one_fails=one_fails)
    with Sandbox(world, delay) as site, TemporaryDirectory() as home:
        environment = os.environ | {
            "OPENREVIEW_API_BASEURL_V2": site.url,
            "OPENREVIEW_API_BASEURL": site.v1_url,
            "OPENREVIEW_USERNAME": user.email,
            "OPENREVIEW_PASSWORD": user.password,
            "NOMINATE_OR_HOME": home,
            "PYTHONPATH": str(tree),
            # An installed package is compiled, so both trees are timed with their bytecode ready.
            "PYTHONPYCACHEPREFIX": str(bytecode),
            "PYTHONDONTWRITEBYTECODE": "",
        }
        command = [sys.executable, "-m", PACKAGE, "check", "--venue", venue]
        start = time.perf_counter()
        done = subprocess.run(command, env=environment, cwd=home, capture_output=True, text=True)
        seconds = time.perf_counter() - start
    if done.returncode != (3 if one_fails else 0):
        sys.exit(f"`check` in {tree} exited with {done.returncode}:\n{done.stdout}{done.stderr}")
    return Run(seconds, len(site.requests))


def source_tree(other: str, scratch: Path) -> Path:
    """The folder itself if it holds the package, or else that git revision, unpacked."""
    if (Path(other) / PACKAGE).is_dir():
        return Path(other).resolve()
    archive = subprocess.run(["git", "archive", other, PACKAGE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"{other} is neither a folder that holds {PACKAGE} nor a git revision here.")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(scratch, filter="data")
    return scratch


def summary(runs: list[Run]) -> Run:
    """The median time, and the most requests."""
    return Run(statistics.median(run.seconds for run in runs), max(run.requests for run in runs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", help="a source tree's folder, or a git revision, to compare with")
    parser.add_argument("--venue", default="ICLR.cc/2027/Conference", help="a full venue id")
    parser.add_argument("--delay", type=float, default=0.2, help="seconds added to each request")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    with TemporaryDirectory() as scratch:
        trees = ROOT, source_tree(arguments.other, Path(scratch, "other"))
        bytecode = Path(scratch, "bytecode")
        print("| Case | Seconds | Requests | Other: seconds | Other: requests | Ratio |")
        print("|---|---|---|---|---|---|")
        for case, one_fails in CASES.items():
            runs: list[list[Run]] = [[], []]
            for _ in range(arguments.runs + 1):
                for tree, results in zip(trees, runs, strict=True):
                    results.append(
                        cold_check(
                            tree, arguments.venue, arguments.delay, bytecode, one_fails=one_fails
                        )
                    )
            ours, other = (summary(results[1:]) for results in runs)  # The first one compiles.
            print(
                f"| {case} | {ours.seconds:.2f} | {ours.requests} | {other.seconds:.2f} "
                f"| {other.requests} | {ours.seconds / other.seconds:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
