"""Naive path consistencies, on Boolean matrices. Constraints that are not binary get GAC."""

import itertools

import numpy as np
from closures import closure, gac

from portfolio.solvers.structure import Graph, triangulate


def binary_scopes(network):
    return {tuple(sorted(scope)) for scope in network.scopes if len(scope) == 2}


def complete_edges(network):
    return set(itertools.combinations(sorted(set(itertools.chain(*binary_scopes(network)))), 2))


def chordal_edges(network):
    graph = Graph.of_edges(len(network.domains), sorted(binary_scopes(network)))
    return set(map(tuple, triangulate(graph).graph.edges.tolist()))


def matrices_on(network, edges):
    """Each edge in both directions; the two are views of one array."""
    matrices = {}
    for one, other in edges:
        matrices[one, other] = np.ones((network.domains[one].size, network.domains[other].size), dtype=bool)
        matrices[other, one] = matrices[one, other].T
    for constraint in network.constraints:
        if len(constraint.scope) == 2:
            matrices[constraint.scope] &= constraint.relation.dense.reshape(constraint.relation.sizes)
    return matrices


def arc_consistent(matrices, masks):
    masks, changed = list(masks), True
    while changed:
        changed = False
        for (one, other), matrix in matrices.items():
            kept = masks[one] & (matrix @ masks[other])
            changed |= np.count_nonzero(kept) < np.count_nonzero(masks[one])
            masks[one] = kept
    return masks


def revise_triangles(matrices, masks):
    for (one, other), third in itertools.product(matrices, range(len(masks))):
        if one < other and (one, third) in matrices and (third, other) in matrices:
            matrices[one, other] &= matrices[one, third] @ matrices[third, other]


def revise_by_probes(matrices, masks):
    for variable in {one for one, _ in matrices}:
        for value in np.flatnonzero(masks[variable]):
            alone = np.arange(len(masks[variable])) == value
            outcome = arc_consistent(matrices, [*masks[:variable], alone, *masks[variable + 1 :]])
            for (one, other), matrix in matrices.items():
                if one == variable:
                    matrix[value] &= outcome[other]


def tightened(network, domains, edges, revise):
    """The domains and matrices after alternating GAC, arc consistency and `revise`, or None on a wipe-out."""
    matrices = matrices_on(network, edges)
    before = None
    while (state := (domains, sum(map(np.count_nonzero, matrices.values())))) != before:
        before = state
        if (domains := gac(network, domains)) is None:
            return None
        masks = [np.isin(np.arange(full.size), list(left)) for full, left in zip(network.domains, domains, strict=True)]
        masks = arc_consistent(matrices, masks)
        for (one, _), matrix in matrices.items():
            matrix[~masks[one]] = False
        revise(matrices, masks)
        domains = [set(np.flatnonzero(mask).tolist()) for mask in masks]
    return domains, matrices


PROPERTIES = {
    "strong-pc": (complete_edges, revise_triangles),
    "ppc": (chordal_edges, revise_triangles),
    "scdc": (binary_scopes, revise_by_probes),
}


def register(name, edges_of, revise):
    @closure(name)
    def domains_left(network, domains):
        outcome = tightened(network, domains, edges_of(network), revise)
        return outcome and outcome[0]


for name, definition in PROPERTIES.items():
    register(name, *definition)
