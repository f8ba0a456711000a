"""Writing runs as an ASlib scenario. Fields are the arguments of `Runs`."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from .arff import format_table
from .arrays import Floats
from .errors import RunsError
from .files import replace_files
from .scenario import INTEGRAL, OWN_KEY, VERSION
from .statuses import RUN_STATUSES, STEP_STATUSES


def write_fields(runs: Mapping[str, Any], folder: Path) -> None:
    texts = scenario_texts(runs)
    if not (folder / "readme.txt").exists():
        texts["readme.txt"] = (
            "An ASlib scenario written by csp-portfolio. families.arff names the instances' families.\n"
        )
    try:
        replace_files(folder, texts)
    except OSError as error:
        raise RunsError(f"{folder}: cannot write the runs: {error.strerror}") from None


def scenario_texts(runs: Mapping[str, Any]) -> dict[str, str]:
    """By file name. Runs of optimisers come with their primal `integrals`, which other tools can learn from."""

    def per_instance(relation: str, names: Iterable[str], kind: str, rows: Iterable[Sequence[Any]]) -> str:
        cells: Iterable[list[Any]] = (
            [instance, 1, *row] for instance, row in zip(runs["instances"], rows, strict=True)
        )
        return format_table(relation, dict.fromkeys(names, kind), cells)

    labels = {"family": runs["families"] or [""] * len(runs["instances"])}
    labels |= {"relatives": runs["relatives"]} if runs["relatives"] else {}
    tables = {**_judged(runs), "runtime": runs["runtimes"]}
    cells = [
        (row, column, instance, algorithm)
        for row, instance in enumerate(runs["instances"])
        for column, algorithm in enumerate(runs["algorithms"])
    ]
    measured = (
        (instance, 1, algorithm, *(table[row, column] for table in (*tables.values(), runs["status"])))
        for row, column, instance, algorithm in cells
    )
    run_attributes = {"algorithm": "STRING", **dict.fromkeys(tables, "NUMERIC"), "runstatus": _nominal(RUN_STATUSES)}
    texts = {
        "description.txt": yaml.safe_dump(_description(runs), sort_keys=False, allow_unicode=True, width=120),
        "algorithm_runs.arff": format_table("algorithm_runs", run_attributes, measured),
        "feature_values.arff": per_instance(
            "feature_values", runs["feature_names"], "NUMERIC", runs["features"].tolist()
        ),
        "feature_costs.arff": per_instance("feature_costs", runs["steps"], "NUMERIC", runs["costs"].tolist()),
        "feature_runstatus.arff": per_instance(
            "feature_runstatus", runs["steps"], _nominal(STEP_STATUSES), runs["step_status"].tolist()
        ),
        "cv.arff": per_instance("cv", ["fold"], "NUMERIC", runs["folds"][:, None].tolist()),
        "families.arff": per_instance("families", labels, "STRING", zip(*labels.values(), strict=True)),
    }
    if found := runs["improvements"]:
        steps = ((instance, 1, name, *step) for row, column, instance, name in cells for step in found[row][column])
        attributes = {"algorithm": "STRING", "seconds": "NUMERIC", "cost": "NUMERIC"}
        texts["improvements.arff"] = format_table("improvements", attributes, steps)
    return texts


def _judged(runs: Mapping[str, Any]) -> dict[str, Floats]:
    """The measure that comes before the runtime, if there is one."""
    if runs["qualities"] is not None:
        return {runs["quality"]: runs["qualities"]}
    return {} if runs["improvements"] is None else {INTEGRAL: runs["integrals"].round(6)}


def _nominal(values: Sequence[str]) -> str:
    return "{" + ", ".join(values) + "}"


def _description(runs: Mapping[str, Any]) -> dict[str, Any]:
    steps = {step: {"provides": list(names)} for step, names in runs["steps"].items()}
    for step, needed in runs["requires"].items():
        if needed:
            steps[step]["requires"] = list(needed)
    judged = _judged(runs)
    return {
        "scenario_id": runs["name"],
        "performance_measures": [*judged, "runtime"],
        "maximize": [*(runs["maximise"] for _ in judged), False],
        "performance_type": [*("solution_quality" for _ in judged), "runtime"],
        "algorithm_cutoff_time": runs["cutoff"],
        "algorithm_cutoff_memory": "?",
        "features_cutoff_time": "?",
        "features_cutoff_memory": "?",
        "features_deterministic": list(runs["feature_names"]),
        "features_stochastic": None,
        "number_of_feature_steps": len(steps),
        "feature_steps": steps,
        "default_steps": list(steps),
        "metainfo_algorithms": {name: {"configuration": "", "deterministic": True} for name in runs["algorithms"]},
        OWN_KEY: {
            "version": VERSION,
            **{key: runs[key] for key in ("task", "penalty", "by_family")},
            "on_network": list(runs["on_network"]),
            "provenance": json.dumps(runs["provenance"], default=str),
        },
    }
