"""The `hard` variant as the min-cost flow of Song, Yue and Zhang, on networkx."""

from collections import Counter
from fractions import Fraction

import networkx as nx

from nominate_openreview.solver.problem import Nominees, Problem

# The network simplex needs whole costs. Python's integers are unbounded, so the scale can be fine.
_COST_SCALE = 10**18
_SOURCE, _SINK = ("source", ""), ("sink", "")


def min_cost_flow(problem: Problem) -> Nominees:
    """Serve as many papers as the limit allows, at the least expected loss."""
    pinned = Counter(problem.pins.values())
    papers = sorted(problem.authors.keys() - problem.pins.keys())
    graph: nx.DiGraph[tuple[str, str]] = nx.DiGraph()
    graph.add_node(_SOURCE, demand=-len(papers))
    graph.add_node(_SINK, demand=len(papers))
    # Leaving a paper unserved is dearer than any rearrangement that would serve it.
    graph.add_edge(_SOURCE, _SINK, weight=2 * _COST_SCALE)
    for paper in papers:
        graph.add_edge(("paper", paper), _SINK, capacity=1)
        for person in problem.options(paper):
            room = max(0, problem.ceiling(person) - pinned[person])
            cost = round(Fraction(float(problem.risks[person])) * _COST_SCALE)
            graph.add_edge(_SOURCE, ("person", person), capacity=room)
            graph.add_edge(("person", person), ("paper", paper), capacity=1, weight=cost)
    flow = nx.min_cost_flow(graph)
    chosen = {
        paper: person
        for paper in papers
        for person in problem.options(paper)
        if flow["person", person]["paper", paper]
    }
    return chosen | dict(problem.pins)
