"""Which of the options that a user gave have no effect on a task. The entries declare it."""

from __future__ import annotations

from typing import Any

from ..errors import UsageError, suggestion
from ..search.options import SearchOptions
from .entry import INSIDE, PROPAGATING, SEARCH_OPTIONS, TASKS, Algorithm, Option
from .registry import resolve
from .spec import Spec, parse_spec

_WHERE = {
    "solve": "on solve",
    "list": "on listing all solutions",
    "count": "on count",
    "minimal": "on minimal",
    "filter": "on filtering at the root",
    INSIDE: "inside another algorithm",
}


def idle_options(spec: str | Spec, task: str, search: SearchOptions | None = None) -> list[str]:
    """A message for each option, in the spec or in `search`, that differs from its default and changes nothing."""
    if task not in TASKS:
        raise UsageError(f"there is no task {task!r}{suggestion(task, TASKS)}")
    messages: list[str] = []
    read = _search_options_read(parse_spec(spec), task, messages)
    for name, value in (search or SearchOptions())._asdict().items():
        if name not in read and value != SearchOptions._field_defaults[name]:
            messages.append(f"the search option {name} has no effect {_WHERE[task]} with {spec}")
    return list(dict.fromkeys(messages))


def _search_options_read(spec: Spec, use: str, messages: list[str]) -> set[str]:
    """Those of its caller that the spec reads in this use. Its own idle options are added to `messages`."""
    algorithm, values = resolve(spec)
    defaults = resolve(Spec(spec.name))[1]
    searches = _has_own_search(algorithm, use)
    read, heirs = _read_by_itself(algorithm, use), []
    for option in algorithm.options:
        if reason := _why_idle(option, use, values):
            if values[option.name] != defaults[option.name]:
                messages.append(f"{algorithm.name}: {option.name} has no effect {reason}")
        elif option.kind is Spec and values[option.name] is not None:
            role = option.role(values) if callable(option.role) else option.role
            inherits = role == "task" and (searches or use in PROPAGATING)
            for nested in values[option.name] if option.many else [values[option.name]]:
                nested_use = use if inherits else "filter" if role == "filter" else INSIDE
                nested_read = _search_options_read(nested, nested_use, messages)
                if inherits:
                    heirs.append(nested_read)
    if heirs:
        read = set().union(*heirs)
    overridden = [option.name for option in algorithm.options if option.overrides and values[option.name] is not None]
    for name in overridden:
        if name not in read:
            messages.append(f"{algorithm.name}: {name} has no effect {_WHERE[use]} in {spec}")
    return read.difference(overridden)


def _why_idle(option: Option, use: str, values: dict[str, Any]) -> str | None:
    if use in option.idle_in:
        return _WHERE[use]
    if option.needs and not option.needs.holds(values):
        return f"without {option.needs.text}"
    return None


def _has_own_search(algorithm: Algorithm, use: str) -> bool:
    if use in PROPAGATING:
        return False
    return (algorithm.minimiser if use == "minimal" else algorithm.solver) is not None


def _read_by_itself(algorithm: Algorithm, use: str) -> set[str]:
    if use in PROPAGATING or (algorithm.stated and use == "solve"):
        return set()
    ignored = set(dict(algorithm.ignores).get(use, ()))
    if use == "minimal" and algorithm.minimiser is None:
        # PerTuple runs, which steers its values by the marks.
        ignored.add("values")
    return set(SEARCH_OPTIONS) - ignored
