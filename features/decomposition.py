"""Features of the tree decomposition. Min-fill breaks ties by position, so reordering a problem can shift them."""

from __future__ import annotations

import numpy as np

from .shape import Shape
from .summary import Features, share, spread

MOST_WORK = 10_000_000


def decomposition_features(shape: Shape) -> Features:
    from portfolio.solvers import structure  # Late, since a run that its probe settles needs none of its kernels.

    count = len(shape.sizes)
    try:
        tree = structure.decompose(shape.network.scopes, count, max_work=MOST_WORK, budget=shape.budget)
        clusters, separators = tree.variables, tree.separators
    except structure.TooLarge:
        clusters, separators = (tuple(range(count)),), ((),)
    bits = np.log2(shape.sizes).tolist()
    widest = max(map(len, clusters))
    log_cluster = max(sum(bits[variable] for variable in cluster) for cluster in clusters)
    log_separators = [sum(bits[variable] for variable in separator) for separator in separators]
    return {
        "width": max(widest - 1, 0),
        "width_share": share(widest, count),
        "clusters_per_variable": share(len(clusters), count),
        "log_cluster_space": log_cluster,
        "cluster_space_share": share(log_cluster, sum(bits)),
        "log_separator_space_mean": spread(log_separators).mean,
        "log_separator_space_max": max(log_separators),
        "narrow_separator_share": share(sum(space <= 16 for space in log_separators[1:]), len(clusters)),
    }
