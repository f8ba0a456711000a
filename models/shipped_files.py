"""Where the models that come with the package are, and what can be known of one without loading it."""

import functools
import itertools
import json
import os

from .errors import ModelError, RunsError
from .schedule import Guest, Outline, Policy

_FOLDER = os.path.join(os.path.dirname(__file__), "shipped")


def _paths(ending: str) -> dict[str, str]:
    files = sorted(file for file in os.listdir(_FOLDER) if file.endswith(ending))
    return {file.removesuffix(ending): os.path.join(_FOLDER, file) for file in files}


def shipped_names() -> list[str]:
    return list(_paths(".json"))


def shipped_path(name: str) -> str:
    if name not in (paths := _paths(".json")):
        raise ModelError(f"no model named {name!r} is shipped (there are: {', '.join(paths) or 'none'})")
    return paths[name]


def shipped_runs_path(name: str) -> str:
    if name not in (paths := _paths("-runs.zip")):
        raise RunsError(f"no runs named {name!r} are shipped (there are: {', '.join(paths) or 'none'})")
    return paths[name]


@functools.cache
def shipped_outline(name: str) -> Outline:
    """From the head of the file: an easy problem never needs the trees."""
    with open(shipped_path(name), encoding="utf-8") as lines:
        head = "".join(itertools.takewhile(lambda line: not line.startswith('"provenance"'), lines))
    entries = json.loads(head.rstrip(",\n") + "}")
    policy = Policy(**{**entries["policy"], "guests": tuple(map(Guest.of, entries["policy"]["guests"]))})
    features = entries["feature_groups"], entries["feature_names"], entries.get("opening_groups", ())
    return Outline.of(entries["algorithms"], policy, entries["cutoff"], *features)


def shipped_first_run(name: str) -> tuple[str, float]:
    """The single best algorithm and its seconds."""
    outline = shipped_outline(name)
    return outline.algorithms[0], outline.policy.first_seconds
