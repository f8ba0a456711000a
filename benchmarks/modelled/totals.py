"""Sums over more variables than one table can hold."""

from collections.abc import Sequence

import numpy as np

from .draft import Draft, product


def bound_total(draft: Draft, variables: np.ndarray, amounts: Sequence[np.ndarray], least: int, most: int) -> None:
    """Each value of each variable adds an amount, none negative, and the total lies within bounds."""
    before, remaining = draft.variables(1), sum(own.max() for own in amounts)
    for variable, own in zip(variables, amounts, strict=True):
        remaining -= own.max()
        rows = product(draft.domains[before], draft.domains[variable])
        totals, after = rows[:, 0] + own[rows[:, 1]], draft.variables(1)
        useful = (totals <= most) & (totals + remaining >= least)
        draft.restrict(after, np.unique(totals[useful]))
        draft.allow(np.column_stack([rows, totals])[useful], before, variable, after)
        before = after
