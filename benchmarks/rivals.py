"""The `soft` variant on other solvers, each from the same dictionaries to the nominees."""

from itertools import chain

import numpy as np

from benchmarks.conferences import Papers, Risks

COST_SCALE = 10**9


def _pairs(papers: Papers, risks: Risks) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The paper and person of each authorship as indices, and the risks as an array."""
    index = dict(zip(risks, range(len(risks)), strict=True))
    sizes = np.fromiter(map(len, papers.values()), dtype=np.int32, count=len(papers))
    authors = map(index.__getitem__, chain.from_iterable(papers.values()))
    return (
        np.repeat(np.arange(len(papers), dtype=np.int32), sizes),
        np.fromiter(authors, dtype=np.int32, count=int(sizes.sum())),
        np.fromiter(risks.values(), dtype=float, count=len(risks)),
    )


def _nominees(papers: Papers, risks: Risks, paper: np.ndarray, person: np.ndarray) -> dict:
    paper_ids, person_ids = list(papers), list(risks)
    return {
        paper_ids[i]: person_ids[j] for i, j in zip(paper.tolist(), person.tolist(), strict=True)
    }


def or_tools(papers: Papers, risks: Risks, limit: int, penalty: float) -> dict[str, str]:
    """`SimpleMinCostFlow` through its array API. Only those who can overflow get a second arc."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    paper, person, risk = _pairs(papers, risks)
    people = np.arange(len(risks), dtype=np.int32)
    busy = people[np.bincount(person, minlength=len(risks)) > limit]
    cost = np.rint(risk * COST_SCALE).astype(np.int64)
    source, first_paper = len(risks), len(risks) + 1
    flow = SimpleMinCostFlow()
    arcs = flow.add_arcs_with_capacity_and_unit_cost(
        person, paper + first_paper, np.ones(len(paper), np.int64), np.zeros(len(paper), np.int64)
    )
    for heads, capacity, extra in ((people, limit, 0), (busy, len(papers), penalty)):
        flow.add_arcs_with_capacity_and_unit_cost(
            np.full(len(heads), source, np.int32),
            heads,
            np.full(len(heads), capacity, np.int64),
            cost[heads] + round(extra * COST_SCALE),
        )
    served = np.unique(paper) + first_paper
    flow.set_nodes_supplies(served, np.full(len(served), -1, np.int64))
    flow.set_node_supply(source, len(served))
    if flow.solve() != flow.OPTIMAL:
        raise RuntimeError("OR-Tools found no optimum")
    used = flow.flows(arcs) > 0
    return _nominees(papers, risks, paper[used], person[used])


def highs(papers: Papers, risks: Risks, limit: int, penalty: float) -> dict[str, str]:
    """The LP on scipy's HiGHS, with a load row only for those who can overflow."""
    from scipy.optimize import linprog
    from scipy.sparse import csr_array, eye_array, hstack

    paper, person, risk = _pairs(papers, risks)
    pairs, ones = np.arange(len(paper)), np.ones(len(paper))
    busy = np.flatnonzero(np.bincount(person, minlength=len(risks)) > limit)
    loads = csr_array((ones, (person, pairs)), shape=(len(risks), len(pairs)))[busy]
    serves = csr_array((ones, (paper, pairs)), shape=(len(papers), len(pairs) + len(busy)))
    serves = serves[np.unique(paper)]
    result = linprog(
        np.concatenate([risk[person], np.full(len(busy), penalty)]) * 1e4,
        A_ub=hstack([loads, -eye_array(len(busy))]),
        b_ub=np.full(len(busy), limit),
        A_eq=serves,
        b_eq=np.ones(serves.shape[0]),
    )
    used = result.x[: len(pairs)] > 0.5
    return _nominees(papers, risks, paper[used], person[used])


def networkx(papers: Papers, risks: Risks, limit: int, penalty: float) -> dict[str, str]:
    """The network simplex of networkx."""
    import networkx as nx

    served = {paper: authors for paper, authors in papers.items() if authors}
    graph = nx.DiGraph()
    graph.add_node("source", demand=-len(served))
    graph.add_edge("source", "overflow", weight=round(penalty * COST_SCALE))
    for person, risk in risks.items():
        cost = round(risk * COST_SCALE)
        graph.add_edge("source", ("person", person), capacity=limit, weight=cost)
        graph.add_edge("overflow", ("person", person), weight=cost)
    for paper, authors in served.items():
        graph.add_node(("paper", paper), demand=1)
        graph.add_edges_from((("person", person), ("paper", paper)) for person in authors)
    flow = nx.min_cost_flow(graph)
    return {
        paper: next(person for person in authors if flow["person", person]["paper", paper])
        for paper, authors in served.items()
    }
