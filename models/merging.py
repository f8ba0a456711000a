"""Several tables of runs as one."""

import warnings
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from .errors import RunsError
from .folds import family_folds
from .runs import Runs


def merge(parts: Sequence[Runs]) -> Runs:
    """It has the algorithms and feature groups that all have, and the lowest cut-off. Runs without families are one."""
    first = parts[0]
    if len(parts) == 1:
        return first
    if len(kinds := {(part.task, "time" if part.is_timed else part.measure) for part in parts}) > 1:
        listed = " and ".join(f"{task or 'no task'} ({measure})" for task, measure in sorted(kinds))
        raise RunsError(f"runs of different kinds cannot be merged: {listed}")
    algorithms = _common("algorithm", [part.algorithms for part in parts])
    steps = {
        step: [name for name in first.steps[step] if all(name in part.steps[step] for part in parts)]
        for step in _common("feature group", [tuple(part.steps) for part in parts])
    }
    names = list(dict.fromkeys(name for each in steps.values() for name in each))
    parts = [part.subset(algorithms=algorithms).with_features(steps) for part in parts]
    families = [part.families or (part.name,) * len(part) for part in parts]
    # A family that one part has placed among relatives keeps that place in the others.
    placed = {family: kin for part in parts for family, kin in zip(part.families or (), part.relatives or ())}  # noqa: B905
    relatives = [placed.get(family, family) for each in families for family in each]

    def joined(table: str) -> Any:
        tables = [getattr(part, table) for part in parts]
        return None if tables[0] is None else [row for each in tables for row in each]

    return parts[0].replace(
        **{
            table: joined(table)
            for table in ("runtimes", "status", "costs", "step_status", "improvements", "qualities")
        },
        instances=_distinct_names(parts),
        feature_names=names,
        features=np.vstack([part.columns(names) for part in parts]),
        cutoff=min(part.cutoff for part in parts),
        families=[family for each in families for family in each],
        relatives=relatives,
        folds=family_folds(relatives) if len(set(relatives)) > 1 else None,
        name="+".join(part.name for part in parts),
        provenance={
            key: " and ".join(dict.fromkeys(str(part.provenance[key]) for part in parts if key in part.provenance))
            for each in parts
            for key in each.provenance
        },
    )


def _common(what: str, lists: list[tuple[str, ...]]) -> list[str]:
    common = [name for name in lists[0] if all(name in each for each in lists)]
    if not common:
        raise RunsError(f"the runs have no {what} in common, so they cannot be merged")
    if left_out := sorted({name for each in lists for name in each} - set(common)):
        warnings.warn(f"not all the runs have the {what} {' | '.join(left_out)}, so that is left out", stacklevel=3)
    return common


def _distinct_names(parts: Sequence[Runs]) -> list[str]:
    seen: Counter[str] = Counter()
    names = []
    for name in (name for part in parts for name in part.instances):
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name}~{seen[name]}")
    return names
