"""Reading a scenario of the Algorithm Selection Library (Bischl et al., 2016). Fields are the arguments of `Runs`."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from numpy.typing import NDArray

from .arff import Table, read_table
from .arrays import Floats
from .errors import RunsError
from .files import current, read_text
from .losses import PENALTY, Steps
from .statuses import RUN_STATUSES, STEP_STATUSES

VERSION = 2
OWN_KEY = "csp_portfolio"
INTEGRAL = "primal_integral"
_NO_CUTOFF = 1e9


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
    runs = read_table(current(folder, "algorithm_runs.arff"))
    instances, algorithms, runtimes, status = _read_runs(runs, measure)
    values = read_table(current(folder, "feature_values.arff"))
    feature_names = values.names[2:]
    steps = list(described["steps"])
    features = _mean_numbers(values, feature_names, instances)
    optional: dict[str, Any] = {}
    if described.pop("optimises"):
        optional["improvements"] = _read_improvements(folder, instances, algorithms)
    elif "quality" in described:
        optional["qualities"] = _read_runs(runs, described["quality"])[2]
        runtimes = np.nan_to_num(runtimes)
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
        optional["relatives"] = _first_texts(table, "relatives", instances) if "relatives" in table.names else None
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


def _is_true(entry: Any) -> bool:
    return any(flag.lower() in ("true", "yes", "on") for flag in _listed(entry)[:1])


def _measures(path: Path, description: Mapping[str, Any]) -> tuple[str | None, dict[str, Any]]:
    """A scenario is about its first measure. A time listed later is only how long the run for that result took."""
    kinds, names = _listed(description["performance_type"]), _listed(description["performance_measures"])
    maximise = _is_true(description.get("maximize"))
    if kinds[0] != "runtime":
        time = next((name for kind, name in zip(kinds, names, strict=False) if kind == "runtime"), None)
        return time, {"quality": names[0], "maximise": maximise}
    if maximise:
        raise RunsError(f"{path}: the scenario maximises {names[0]!r}, but calls it a runtime")
    return names[0], {}


def _read_description(path: Path) -> tuple[str | None, dict[str, Any]]:
    """The name of the runtime column if there is one, and the arguments of `Runs` that the description gives."""
    try:
        # The base loader keeps every scalar as text, so a step named `no` or `1e3` keeps its name.
        description = yaml.load(read_text(path), yaml.BaseLoader)
    except yaml.YAMLError as error:
        raise RunsError(f"{path}: not valid YAML: {' '.join(str(error).split())}") from None
    own = description.get(OWN_KEY, {})
    if own.get("version", "1") not in map(str, range(1, VERSION + 1)):
        raise RunsError(f"{path}: these runs have format {own['version']}, not {VERSION}; upgrade csp-portfolio")
    measure, judged = _measures(path, description)
    try:
        cutoff, penalty = (
            _cutoff(description["algorithm_cutoff_time"], bool(judged)),
            float(own.get("penalty", PENALTY)),
        )
    except ValueError:
        raise RunsError(f"{path}: algorithm_cutoff_time and the penalty must be numbers") from None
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
        "penalty": penalty,
        "by_family": _is_true(own.get("by_family")),
        "on_network": _listed(own.get("on_network")),
        "optimises": bool(own) and judged.get("quality") == INTEGRAL,
        **judged,
    }


def _cutoff(text: str, is_quality: bool) -> float:
    """A scenario of qualities may state none, and then no run is past it."""
    if is_quality and (text in ("?", "", "null") or float(text) <= 0):
        return _NO_CUTOFF
    return float(text)


def _read_improvements(folder: Path, instances: list[str], algorithms: list[str]) -> list[list[Steps]]:
    table = read_table(current(folder, "improvements.arff"))
    found: dict[tuple[str, str], list[tuple[float, float]]] = defaultdict(list)
    columns = table.texts("instance_id"), table.texts("algorithm"), table.numbers("seconds"), table.numbers("cost")
    for line, instance, algorithm, seconds, cost in zip(table.lines, *columns, strict=True):
        if not (seconds >= 0 and np.isfinite(cost)):
            raise RunsError(f"{table.path}:{line}: an improvement needs its seconds and its cost")
        found[instance, algorithm].append((float(seconds), float(cost)))
    return [
        [sorted(found[instance, name], key=lambda step: (step[0], -step[1])) for name in algorithms]
        for instance in instances
    ]


def _read_runs(table: Table, measure: str | None) -> tuple[list[str], list[str], Floats, NDArray[np.str_]]:
    """Repeated runs count as their median, failures being slowest; of two middle runs, the slower."""
    repeats: dict[tuple[str, str], list[tuple[bool, float, str]]] = defaultdict(list)
    instance_column, algorithm_column = table.texts("instance_id"), table.texts("algorithm")
    numbers = [0.0] * len(table.rows) if measure is None else table.numbers(measure).tolist()
    for instance, algorithm, seconds, text in zip(
        instance_column, algorithm_column, numbers, table.texts("runstatus"), strict=True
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
