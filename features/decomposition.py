"""Features of the tree decomposition. Min-fill breaks ties by position, so reordering a problem can shift them."""

from __future__ import annotations

import numpy as np

from .shape import Shape
from .summary import Features, share, spread

MOST_WORK = 10_000_000


def decomposition_features(shape: Shape) -> Features:
    from portfolio.solvers import structure  # Late, since a run that its probe settles needs none of its kernels.

    count = len(shape.sizes)
    bits = np.log2(shape.sizes)
    try:
        graph = structure.primal_graph(shape.network.scopes, count, max_edges=MOST_WORK // 4, budget=shape.budget)
        triangulation = structure.triangulate(graph, max_work=MOST_WORK, budget=shape.budget)
    except structure.TooLarge:
        widest, log_cluster, log_separators = count, float(bits.sum()), np.zeros(1)
    else:
        # Every join tree has the same clusters and separators, so none is built.
        later = triangulation.later
        log_later = np.bincount(later.owners, bits[later.items], count).astype(float)
        widest, log_cluster = min(triangulation.width + 1, count), float((log_later + bits).max(initial=0))
        log_separators = log_later[triangulation.clique_ends] if count else np.zeros(1)
    clusters = len(log_separators)
    return {
        "width": max(widest - 1, 0),
        "width_share": share(widest, count),
        "clusters_per_variable": share(clusters, count),
        "log_cluster_space": log_cluster,
        "cluster_space_share": share(log_cluster, bits.sum()),
        "log_separator_space_mean": spread(log_separators).mean,
        "log_separator_space_max": float(log_separators.max()),
        # The root's empty separator does not count.
        "narrow_separator_share": share(np.count_nonzero(log_separators <= 16) - 1, clusters),
    }
