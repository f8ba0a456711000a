"""How tuples spread over variable-value pairs: tupPerVvp, tupPerVvpNorm and tupPerVvpNormProd (Karakashian, 2013)."""

from __future__ import annotations

import numpy as np

from .shape import Shape
from .summary import Features, log2, share, spread, spread_of_powers


def value_features(shape: Shape) -> Features:
    cells = shape.cells
    shares = cells.counts / np.repeat(shape.tuple_counts[cells.tables], cells.lengths)
    with np.errstate(divide="ignore"):
        log_products = cells.by_value(np.log2(shares))
    # The values of variables in no table are all alike: an empty sum and an empty product. They count as one entry.
    in_tables = int(shape.sizes[shape.table_degrees > 0].sum())
    outside = [share(cells.value_count, in_tables) * (shape.sizes.sum() - in_tables)] if in_tables else [1.0]
    extra = [0.0] if outside[0] else []
    weights = np.concatenate([np.ones(cells.value_count), outside[: len(extra)]])
    tuples = spread(np.append(cells.by_value(np.asarray(cells.counts, dtype=np.float64)), extra), weights)
    normalised = spread(np.append(cells.by_value(shares), extra), weights)
    products, shift = spread_of_powers(np.append(log_products, extra), weights)
    return {
        "tup_per_vvp_cv": tuples.cv,
        "tup_per_vvp_norm_mean": normalised.mean,
        "tup_per_vvp_norm_sd": normalised.sd,
        "tup_per_vvp_norm_prod_sd": products.sd * 2**shift,
        "tup_per_vvp_norm_prod_cv": products.cv,
        "tup_per_vvp_mean": tuples.mean,
        "log_tup_per_vvp_norm_prod_mean": log2(products.mean) + shift,
        "unsupported_value_share": share(np.count_nonzero(np.isinf(log_products)), cells.value_count),
    }
