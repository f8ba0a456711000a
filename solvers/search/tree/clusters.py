"""The tree that BTD walks: a decomposition of the unfixed variables, merged across its large separators."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...core.engine import Engine
from ...structure import TreeDecomposition, decompose

DECOMPOSITION_WORK = 10**8


class ClusterTree(NamedTuple):
    """Cluster 0 is empty, and joins the largest cluster of each connected part. Any cluster can serve as the root."""

    variables: list[list[int]]
    constraints: list[list[int]]
    """For each cluster, those whose unfixed variables all lie in it."""
    separators: list[list[int]]
    """By edge."""
    targets: list[int]
    """By link. Links 2e and 2e + 1 are the two directions of edge e."""
    links: list[list[int]]
    """For each cluster, the links that leave it."""
    main: int
    """The largest cluster."""

    def from_the_top(self) -> list[int]:
        """The clusters but 0, parents first."""
        links = list(self.links[0])
        for entry in links:
            links += [link for link in self.links[self.targets[entry]] if link != entry ^ 1]
        return [self.targets[link] for link in links]


def merged_tree(engine: Engine, affordable: Callable[[Sequence[int]], bool], max_work: int) -> ClusterTree:
    """`affordable` judges a separator by its domain sizes. Raises TooLarge past `max_work` elementary steps."""
    sizes = engine.sizes().tolist()
    unfixed = [variable for variable, size in enumerate(sizes) if size > 1]
    places = {variable: place for place, variable in enumerate(unfixed)}
    scopes = [[places[variable] for variable in scope if variable in places] for scope in engine.network.scopes]
    numbers = [number for number, scope in enumerate(scopes) if scope]
    whole = decompose([scopes[number] for number in numbers], len(unfixed), max_work=max_work, budget=engine.budget)
    merged, edges, parts = _merge(whole, lambda separator: affordable([sizes[unfixed[place]] for place in separator]))

    members: list[set[int]] = [set() for _ in range(max(merged) + 1)]
    within: list[set[int]] = [set() for _ in members]
    for cluster, variables, constraints in zip(merged, whole.variables, whole.constraints, strict=True):
        engine.budget.check()
        members[cluster].update(variables)
        within[cluster].update(constraints)

    def largest(clusters: Sequence[int]) -> int:
        return max(clusters, key=lambda cluster: (len(members[cluster]), len(within[cluster])))

    tops = [largest(part) for part in parts]
    edges += [(0, top, ()) for top in tops]
    links: list[list[int]] = [[] for _ in members]
    for edge, (one, other, _) in enumerate(edges):
        links[one].append(2 * edge)
        links[other].append(2 * edge + 1)
    return ClusterTree(
        variables=[[unfixed[place] for place in sorted(each)] for each in members],
        constraints=[[numbers[place] for place in sorted(each)] for each in within],
        separators=[[unfixed[place] for place in separator] for _, _, separator in edges],
        targets=[end for one, other, _ in edges for end in (other, one)],
        links=links,
        main=largest(tops),
    )


def _merge(
    whole: TreeDecomposition, affordable: Callable[[Sequence[int]], bool]
) -> tuple[list[int], list[tuple[int, int, Sequence[int]]], list[list[int]]]:
    """Each cluster's new number, the edges that remain, and the new clusters of each connected part."""
    merged: list[int] = []
    edges: list[tuple[int, int, Sequence[int]]] = []
    parts: list[list[int]] = []
    part_of: list[list[int]] = [[]]
    for parent, separator in zip(whole.parent, whole.separators, strict=True):
        if separator and not affordable(separator):
            merged.append(merged[parent])
            continue
        cluster = len(part_of)
        merged.append(cluster)
        if separator:
            edges.append((merged[parent], cluster, separator))
        else:
            parts.append([])
        part_of.append(part_of[merged[parent]] if separator else parts[-1])
        part_of[cluster].append(cluster)
    return merged, edges, parts


cluster_tree = merged_tree
"""Its released name, which now means only the plain decomposition of `drivers.clusters`."""
