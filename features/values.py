"""How tuples spread over variable-value pairs: tupPerVvp, tupPerVvpNorm and tupPerVvpNormProd (Karakashian, 2013)."""

from __future__ import annotations

import numpy as np

from .shape import Shape
from .summary import Features, Floats, evenly, log2, share, spread, spread_of_powers

MOST_CELLS = 2**19
MOST_COLUMNS = 2**14


def sampled_variables(shape: Shape) -> list[int]:
    """The variables that are in tables; or, where their values and tables are too many, a sample."""
    variables = list(shape.columns)
    columns = sum(len(each) for each in shape.columns.values())
    cells = sum(len(each) * int(shape.sizes[variable]) for variable, each in shape.columns.items())
    excess = max(cells / MOST_CELLS, columns / MOST_COLUMNS)
    if excess <= 1:
        return variables
    variables.sort(key=shape.variable_rank)
    return [variables[place] for place in evenly(len(variables), max(1, int(len(variables) / excess)))]


class Cells:
    """For some variables, one cell for each value in each of the variable's tables."""

    def __init__(self, shape: Shape, variables: list[int]) -> None:
        columns = [column for variable in variables for column in shape.columns[variable]]
        sizes = shape.sizes[variables]
        repeats = [len(shape.columns[variable]) for variable in variables]
        self.value_count = int(sizes.sum())
        self.relations = [shape.tables[table][1] for table, _ in columns]
        self.lengths = np.repeat(sizes, repeats)
        self.counts = np.concatenate([np.zeros(0), *(shape.value_counts(*column) for column in columns)])
        """The tuples that hold the value."""
        shifts = np.repeat(np.cumsum(sizes) - sizes, repeats) - (np.cumsum(self.lengths) - self.lengths)
        self._values = np.repeat(shifts, self.lengths) + np.arange(len(self.counts))

    def by_value(self, numbers: Floats) -> Floats:
        """Sum a number for each cell over the tables."""
        return np.bincount(self._values, numbers, minlength=self.value_count).astype(float)


def value_features(shape: Shape) -> Features:
    variables = sampled_variables(shape)
    cells = Cells(shape, variables)
    shares = cells.counts / np.repeat([relation.count for relation in cells.relations], cells.lengths)
    with np.errstate(divide="ignore"):
        log_products = cells.by_value(np.log2(shares))
    # The values of variables in no table are all alike: an empty sum and an empty product. They count as one entry.
    in_tables = int(shape.sizes[list(shape.columns)].sum())
    outside = [share(cells.value_count, in_tables) * (shape.sizes.sum() - in_tables)] if in_tables else [1.0]
    extra = [0.0] if outside[0] else []
    weights = np.concatenate([np.ones(cells.value_count), outside[: len(extra)]])
    tuples = spread(np.append(cells.by_value(cells.counts), extra), weights)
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
