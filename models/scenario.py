"""Runs as a scenario of the Algorithm Selection Library (Bischl et al., 2016). Fields are the arguments of `Runs`."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from numpy.typing import NDArray

from .arff import Table, format_table, read_table
from .arrays import Floats
from .errors import RunsError
from .files import current, read_text, replace_files
from .statuses import RUN_STATUSES, STEP_STATUSES

VERSION = 1
_OWN_KEY = "csp_portfolio"


def read_fields(folder: Path) -> dict[str, Any]:
    if not folder.is_dir():
        raise RunsError(f"{folder}: {'not a folder of runs' if folder.exists() else 'no such folder'}")
    description_path = current(folder, "description.txt")
    if not description_path.exists():
        raise RunsError(f"{folder}: not an ASlib scenario, as it has no description.txt")
    try:
        measure, described = _read_description(description_path)
    except (AttributeError, IndexError, KeyError, TypeError) as error:
        raise RunsError(f"{description_path}: an entry is missing or has the wrong form ({error})") from None
    instances, algorithms, runtimes, status = _read_runs(read_table(current(folder, "algorithm_runs.arff")), measure)
    values = read_table(current(folder, "feature_values.arff"))
    feature_names = values.names[2:]
    steps = list(described["steps"])
    features = _mean_numbers(values, feature_names, instances)
    optional: dict[str, Any] = {}
    if table := _optional(folder, "feature_costs.arff"):
        optional["costs"] = _mean_numbers(table, steps, instances)
    if steps and (table := _optional(folder, "feature_runstatus.arff")):
        columns = [[text.lower() for text in _first_texts(table, step, instances)] for step in steps]
        optional["step_status"] = np.where(np.isin(columns, STEP_STATUSES), columns, "unknown").T
    if table := _optional(folder, "cv.arff"):
        optional["folds"] = table.numbers("fold")[[rows[0] for rows in _rows_of(table, instances)]]
        if not np.isfinite(optional["folds"]).all():
            raise RunsError(f"{table.path}: an instance has no fold number")
    if table := _optional(folder, "families.arff"):
        families = _first_texts(table, "family", instances)
        optional["families"] = families if any(families) else None
    return dict(
        instances=instances,
        algorithms=algorithms,
        runtimes=runtimes,
        status=status,
        feature_names=feature_names,
        features=features,
        **described,
        **optional,
    )


def _optional(folder: Path, name: str) -> Table | None:
    path = current(folder, name)
    return read_table(path) if path.exists() else None


def _listed(entry: Any) -> list[str]:
    return [] if entry in (None, "") else [str(item) for item in (entry if isinstance(entry, list) else [entry])]


def _time_measure(path: Path, description: Mapping[str, Any]) -> str:
    """A scenario is about its first measure. A time listed later is only how long the run for that result took."""
    kind, measure = _listed(description["performance_type"])[0], _listed(description["performance_measures"])[0]
    if kind != "runtime":
        raise RunsError(f"{path}: the scenario is about {measure!r}, a {kind}; only runtime scenarios are supported")
    if any(flag.lower() in ("true", "yes", "on") for flag in _listed(description.get("maximize"))[:1]):
        raise RunsError(f"{path}: the scenario maximises {measure!r}; only runtime scenarios are supported")
    return measure


def _read_description(path: Path) -> tuple[str, dict[str, Any]]:
    """The name of the runtime column, and the arguments of `Runs` that the description gives."""
    try:
        # The base loader keeps every scalar as text, so a step named `no` or `1e3` keeps its name.
        description = yaml.load(read_text(path), yaml.BaseLoader)
    except yaml.YAMLError as error:
        raise RunsError(f"{path}: not valid YAML: {' '.join(str(error).split())}") from None
    own = description.get(_OWN_KEY, {})
    if own.get("version", str(VERSION)) != str(VERSION):
        raise RunsError(f"{path}: these runs have format {own['version']}, not {VERSION}; upgrade csp-portfolio")
    measure = _time_measure(path, description)
    try:
        cutoff = float(description["algorithm_cutoff_time"])
    except ValueError:
        raise RunsError(f"{path}: algorithm_cutoff_time must be a number of seconds") from None
    try:
        provenance = dict(json.loads(own.get("provenance", "{}")))
    except ValueError:
        raise RunsError(f"{path}: the provenance is not a JSON object") from None
    steps = description["feature_steps"]

    def entries(key: str) -> dict[str, list[str]]:
        return {name: [item for item in _listed(step.get(key)) if item != "null"] for name, step in steps.items()}

    return measure, {
        "name": str(description.get("scenario_id", path.parent.name)),
        "cutoff": cutoff,
        "steps": entries("provides"),
        "requires": entries("requires"),
        "task": str(own.get("task", "")),
        "provenance": provenance,
    }


def _read_runs(table: Table, measure: str) -> tuple[list[str], list[str], Floats, NDArray[np.str_]]:
    """Repeated runs count as their median, failures being slowest; of two middle runs, the slower."""
    repeats: dict[tuple[str, str], list[tuple[bool, float, str]]] = defaultdict(list)
    instance_column, algorithm_column = table.texts("instance_id"), table.texts("algorithm")
    for instance, algorithm, seconds, text in zip(
        instance_column, algorithm_column, table.numbers(measure).tolist(), table.texts("runstatus"), strict=True
    ):
        status = text.lower() if text.lower() in RUN_STATUSES else "other"
        repeats[instance, algorithm].append((status != "ok", seconds, status))
    instances, algorithms = list(dict.fromkeys(instance_column)), list(dict.fromkeys(algorithm_column))
    runtimes = np.empty((len(instances), len(algorithms)))
    statuses = np.empty(runtimes.shape, dtype="U16")
    for row, instance in enumerate(instances):
        for column, algorithm in enumerate(algorithms):
            found = sorted(repeats[instance, algorithm])
            if not found:
                raise RunsError(f"{table.path}: there is no run of {algorithm!r} on {instance!r}")
            _, runtimes[row, column], statuses[row, column] = found[len(found) // 2]
    return instances, algorithms, runtimes, statuses


def _rows_of(table: Table, instances: Sequence[str]) -> list[list[int]]:
    """Each instance's rows, lowest repetition first."""
    found = defaultdict(list)
    names = table.texts("instance_id")
    for row in np.argsort(table.numbers("repetition"), kind="stable").tolist():
        found[names[row]].append(row)
    for instance in instances:
        if instance not in found:
            raise RunsError(f"{table.path}: there is no row for instance {instance!r}")
    return [found[instance] for instance in instances]


def _first_texts(table: Table, name: str, instances: Sequence[str]) -> list[str]:
    texts = table.texts(name)
    return [texts[rows[0]] for rows in _rows_of(table, instances)]


def _mean_numbers(table: Table, names: Sequence[str], instances: Sequence[str]) -> Floats:
    numbers = np.array([table.numbers(name) for name in names]).reshape(len(names), len(table.rows)).T
    means = np.empty((len(instances), len(names)))
    with np.errstate(invalid="ignore"):
        for position, rows in enumerate(_rows_of(table, instances)):
            means[position] = np.nansum(numbers[rows], axis=0) / (~np.isnan(numbers[rows])).sum(axis=0)
    return means


def write_fields(runs: Mapping[str, Any], folder: Path) -> None:
    def per_instance(relation: str, names: Iterable[str], kind: str, rows: Iterable[Sequence[Any]]) -> str:
        cells: Iterable[list[Any]] = (
            [instance, 1, *row] for instance, row in zip(runs["instances"], rows, strict=True)
        )
        return format_table(relation, dict.fromkeys(names, kind), cells)

    families = runs["families"] or [""] * len(runs["instances"])
    measured = (
        (instance, 1, algorithm, runs["runtimes"][row, column], runs["status"][row, column])
        for row, instance in enumerate(runs["instances"])
        for column, algorithm in enumerate(runs["algorithms"])
    )
    run_attributes = {"algorithm": "STRING", "runtime": "NUMERIC", "runstatus": _nominal(RUN_STATUSES)}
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
        "families.arff": per_instance("families", ["family"], "STRING", [[family] for family in families]),
    }
    if not (folder / "readme.txt").exists():
        texts["readme.txt"] = (
            "An ASlib scenario written by csp-portfolio. families.arff names the instances' families.\n"
        )
    try:
        replace_files(folder, texts)
    except OSError as error:
        raise RunsError(f"{folder}: cannot write the runs: {error.strerror}") from None


def _nominal(values: Sequence[str]) -> str:
    return "{" + ", ".join(values) + "}"


def _description(runs: Mapping[str, Any]) -> dict[str, Any]:
    steps = {step: {"provides": list(names)} for step, names in runs["steps"].items()}
    for step, needed in runs["requires"].items():
        if needed:
            steps[step]["requires"] = list(needed)
    return {
        "scenario_id": runs["name"],
        "performance_measures": ["runtime"],
        "maximize": [False],
        "performance_type": ["runtime"],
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
        _OWN_KEY: {"version": VERSION, "task": runs["task"], "provenance": json.dumps(runs["provenance"], default=str)},
    }
