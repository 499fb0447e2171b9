"""Regenerate docs/report.png: the report on some invented papers at ICML 2027."""

import argparse
import os
import shutil
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from nominate_openreview.core.words import AOE
from nominate_openreview.files.documents import load_plan, save_plan
from nominate_openreview.sandbox.conference import Conference
from nominate_openreview.sandbox.server import Sandbox
from nominate_openreview.sandbox.world import Account, World

ROOT = Path(__file__).resolve().parent.parent
VENUE = "ICML.cc/2027/Conference"
DEADLINE = datetime(2027, 1, 14, 23, 59, tzinfo=AOE)
WIDTH = 1000


def five_papers(world: World) -> Account:
    """Submit two papers that fail, one that is unknown and two that pass. Returns their author."""
    user = world.add_person("Ada Quill", "Professor")
    ada = user.id
    bo = world.add_person("Bo Marsh", "MS student").id
    cy = world.add_person("Cy Fenn", "Postdoc").id
    dee = world.add_person("Dee Larch", "PhD student").id
    eli = world.add_person("Eli Reed", "PhD student").id
    fen = world.add_person("Fen Moss", "Research Scientist").id
    for person in (ada, cy, dee, fen):
        for title in ("First Steps", "Second Thoughts"):
            world.add_publication([person], title, "ICML 2024 Poster", "ICML.cc/2024/Conference")
    world.add_publication([eli], "Early Days", "ICML 2024 Poster", "ICML.cc/2024/Conference")
    conference = Conference(world, VENUE)
    conference.submit("Sparse Kites for Planning", [bo, cy, ada], [bo])
    conference.submit("Lazy Ladders for Search", [dee, ada], [fen])
    conference.submit("Shy Clocks for Control", [eli, ada], [eli])
    conference.submit("Tiny Bridges for Ranking", [dee, ada], [dee])
    conference.submit("Frugal Mirrors for Retrieval", [fen, ada], [fen])
    return user


def run(folder: Path, environment: dict[str, str], *arguments: str) -> None:
    """Run a command of the program, and stop if it fails."""
    command = [sys.executable, "-m", "nominate_openreview", *arguments]
    done = subprocess.run(command, env=environment, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"`{arguments[0]}` exited with {done.returncode}:\n{done.stderr}")


def make_page(folder: Path) -> Path:
    """Run `plan` against a sandbox, and then `report`."""
    world = World()
    user = five_papers(world)
    with Sandbox(world) as site:
        environment = os.environ | {
            "OPENREVIEW_API_BASEURL_V2": site.url,
            "OPENREVIEW_API_BASEURL": site.v1_url,
            "OPENREVIEW_USERNAME": user.email,
            "OPENREVIEW_PASSWORD": user.password,
            "NOMINATE_OR_HOME": str(folder / "home"),
            "PYTHONPATH": str(ROOT),
            "TZ": "UTC",
        }
        run(folder, environment, "plan", "--venue", VENUE, "--out", "plan.json")
    # The sandbox's deadline is always a few hours away, and the picture should not depend on that.
    plan = load_plan(folder / "plan.json")
    save_plan(plan.revised(form=plan.form.revised(deadline=DEADLINE)), folder / "plan.json")
    run(folder, environment, "report", "plan.json", "--out", "plan.html")
    return folder / "plan.html"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "docs" / "report.png")
    out = parser.parse_args().out
    chromium = shutil.which("chromium") or shutil.which("google-chrome")
    if chromium is None:
        sys.exit("The screenshot needs Chromium or Chrome on the PATH.")
    with TemporaryDirectory() as scratch, sync_playwright() as playwright:
        address = make_page(Path(scratch)).as_uri()
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(offline=True, viewport={"width": WIDTH, "height": 400})
        page.clock.set_fixed_time(DEADLINE - timedelta(hours=23, minutes=10))
        page.goto(address)
        height = page.evaluate("document.querySelector('footer').offsetTop")
        clip = {"x": 0, "y": 0, "width": WIDTH, "height": height}
        page.screenshot(path=out, full_page=True, clip=clip)
    print(f"Wrote {out} ({out.stat().st_size // 1024} KB).")


if __name__ == "__main__":
    main()
