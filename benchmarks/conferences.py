"""Conferences to measure on: read from tables, or generated."""

import csv
import random
from pathlib import Path

Papers = dict[str, list[str]]
Risks = dict[str, float]

TIERS = (0.005, 0.01, 0.02, 0.04)


def read_papers(path: Path) -> Papers:
    """A clean table with `id` and `|`-separated `authorids`."""
    with path.open(encoding="utf-8-sig", newline="") as table:
        return {
            row["id"]: [author for author in row["authorids"].split("|") if author]
            for row in csv.DictReader(table)
        }


def read_risks(path: Path) -> Risks:
    """A clean table with `id` and `risk`."""
    with path.open(encoding="utf-8-sig", newline="") as table:
        return {row["id"]: float(row["risk"]) for row in csv.DictReader(table)}


def load(papers_path: Path | None, size: int) -> tuple[Papers, Risks]:
    """`X-papers.csv` with the risks of `X-people.csv` if that exists, or a generated conference."""
    if papers_path is None:
        papers = generate(size)
        return papers, simulated_risks(papers)
    papers = read_papers(papers_path)
    people_path = papers_path.with_name(papers_path.name.replace("papers", "people"))
    has_risks = people_path != papers_path and people_path.exists()
    return papers, read_risks(people_path) if has_risks else simulated_risks(papers)


def generate(size: int, seed: int = 0) -> Papers:
    """About five authors a paper and three people a paper, the prolific ever more so."""
    chance = random.Random(seed)
    bylines: list[str] = []
    papers = {}
    for number in range(size):
        authors = [
            chance.choice(bylines) if bylines and chance.random() < 0.43 else f"~P_{number}_{seat}"
            for seat in range(1 + round(chance.gammavariate(3, 1.43)))
        ]
        papers[f"paper{number}"] = list(dict.fromkeys(authors))
        bylines.extend(authors)
    return papers


def simulated_risks(papers: Papers, seed: int = 0) -> Risks:
    """Beta(2, 98) for everyone."""
    chance = random.Random(seed)
    people = dict.fromkeys(author for authors in papers.values() for author in authors)
    return {person: chance.betavariate(2, 98) for person in people}


def in_tiers(risks: Risks) -> Risks:
    """Each quarter of the people at one risk, as a coarse prior would put them."""
    ranks = {person: rank for rank, person in enumerate(sorted(risks, key=risks.__getitem__))}
    return {person: TIERS[ranks[person] * len(TIERS) // len(risks)] for person in risks}
