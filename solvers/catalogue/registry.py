"""From a spec to a running algorithm."""

from __future__ import annotations

import re
import threading
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from ..core.budget import Budget
from ..core.engine import Engine
from ..core.propagator import Fixpoint, Propagator
from ..errors import UsageError, suggestion
from ..gac.default import default_propagator
from ..plugins import load_installed
from ..problem.problem import Problem
from ..search.minimiser import Minimiser
from ..search.options import SearchOptions
from ..search.solver import Solver, TreeSearch
from .entry import Algorithm, Factory
from .spec import Spec, parse_spec

FAMILIES = [
    "searches",
    "libraries",
    "optimisers",
    "globals",
    "pw_ct",
    "relational",
    "clusters",
    "trees",
    "classic_gac",
    "stored_blocks",
    "forward",
    "encodings",
    "singleton",
    "schedules",
    "path",
]
"""The modules beside this one that hold `ENTRIES`. They load in turn, only as far as a look-up needs."""

ALIASES = {"gac": "ct", "pwc": "pw-ct"}

_algorithms: dict[str, Algorithm] = {}
_loaded: set[str] = set()
_registering = threading.Lock()


def _load_families(until: str | None = None) -> None:
    """Threads may repeat each other's work here. A lock held across an import could deadlock with the import's own."""
    for family in FAMILIES:
        if until in _algorithms:
            return
        if family not in _loaded:
            for entry in import_module(f".{family}", __package__).ENTRIES:
                _algorithms.setdefault(entry.name, entry)
            _loaded.add(family)


def algorithms() -> list[Algorithm]:
    _load_families()
    load_installed()
    return list(_algorithms.values())


def register(algorithm: Algorithm, replace: bool = False) -> None:
    _load_families()
    if not re.fullmatch(r"[^\s(),=]+", algorithm.name):
        raise UsageError(f"{algorithm.name!r} cannot name an algorithm: leave out blanks, brackets, commas and '='")
    with _registering:
        if (algorithm.name in _algorithms and not replace) or algorithm.name in ALIASES:
            raise UsageError(f"there already is an algorithm {algorithm.name!r}")
        _algorithms[algorithm.name] = algorithm


def find(name: str) -> Algorithm:
    name = ALIASES.get(name, name)
    _load_families(until=name)
    if name not in _algorithms:
        load_installed()
    if name not in _algorithms:
        raise UsageError(f"there is no algorithm {name!r}{suggestion(name, [*_algorithms, *ALIASES])}")
    return _algorithms[name]


def resolve(text: str | Spec) -> tuple[Algorithm, dict[str, Any]]:
    """The algorithm and all its options' values. Nested specs are checked too."""
    spec = parse_spec(text)
    algorithm = find(spec.name)
    options = {option.name: option for option in algorithm.options}
    positional = list(options)
    values: dict[str, Any] = {}
    for key, argument in spec.arguments:
        if key is None and not positional:
            raise UsageError(f"{algorithm.name} takes no further argument, but got {str(argument)!r}")
        name = positional[0] if key is None else key.replace("-", "_")
        if name not in options:
            hint = suggestion(name, options) or f" (it has {', '.join(options) or 'none'})"
            raise UsageError(f"{algorithm.name} has no option {key!r}{hint}")
        value = options[name].read(algorithm.name, argument)
        if options[name].many:
            values[name] = (*values.get(name, ()), value)
            continue
        if name in values:
            raise UsageError(f"{algorithm.name}: {name} is given twice")
        values[name] = value
        if key is None:
            positional.pop(0)
    for name, option in options.items():
        if name not in values and option.many:
            values[name] = tuple(item for _, item in parse_spec(f"list({option.default})").arguments)
        elif name not in values:
            is_spec = option.kind is Spec and isinstance(option.default, str)
            values[name] = parse_spec(str(option.default)) if is_spec else option.default
        for nested in values[name] if option.many else [values[name]]:
            if isinstance(nested, Spec):
                resolve(nested)
    return algorithm, values


def stand_in(spec: str | Spec, task: str) -> str | None:
    """The algorithm that does the task in the place of this one, if its entry names another."""
    algorithm, options = resolve(spec)
    if template := dict(algorithm.stand_ins).get(task):
        other = template.format(**options)
        return stand_in(other, task) or other
    heirs = (options[option.name] for option in algorithm.options if option.role == "task" and not option.many)
    return next((found for heir in heirs if heir and (found := stand_in(heir, task))), None)


def _call(factory: Factory, *arguments: object, **options: object) -> Any:
    if isinstance(factory, str):
        module, _, name = factory.partition(":")
        return getattr(import_module(f"..{module}", __package__), name)(*arguments, **options)
    return factory(*arguments, **options)


def build_propagator(spec: str | Spec, engine: Engine, constraints: Sequence[int] | None = None) -> Propagator:
    """A propagator that covers the given constraints, or all."""
    algorithm, options = resolve(spec)
    if algorithm.propagator is None:
        raise UsageError(f"{algorithm.name} is not a consistency, so it cannot be used here")
    numbers = list(range(len(engine.network.constraints)) if constraints is None else constraints)
    propagator: Propagator = _call(algorithm.propagator, engine, numbers, **options)
    covered = set(propagator.covers)
    rest = [number for number in numbers if number not in covered]
    return Fixpoint(engine, [default_propagator(engine, rest), propagator]) if rest else propagator


def build_solver(spec: str | Spec, engine: Engine, search: SearchOptions) -> Solver:
    algorithm, options = resolve(spec)
    if algorithm.alone is not None:
        numbers = list(range(len(engine.network.constraints)))
        return TreeSearch(_call(algorithm.alone, engine, numbers, **options), search)
    if algorithm.solver is None:
        return TreeSearch(build_propagator(spec, engine), search)
    solver: Solver = _call(algorithm.solver, engine, search, **options)
    if not isinstance(solver, Solver):
        from ..search.afresh import Lookalike

        solver = Lookalike(solver)
    solver.ask_through(lambda: _afresh(solver, spec, engine, search))
    return solver


def _afresh(solver: Solver, spec: str | Spec, engine: Engine, search: SearchOptions) -> Solver:
    from ..search.afresh import Afresh

    return Afresh(solver, engine, lambda other: build_solver(spec, other, search))


def build_stated_solver(spec: str | Spec, problem: Problem, budget: Budget, seed: int = 0) -> Solver:
    algorithm, options = resolve(spec)
    if algorithm.stated is None:
        raise UsageError(f"{algorithm.name} needs a network")
    solver: Solver = _call(algorithm.stated, problem, budget, seed, **options)
    return solver


def build_minimiser(spec: str | Spec, engine: Engine, search: SearchOptions) -> Minimiser:
    algorithm, options = resolve(spec)
    if algorithm.minimiser is None:
        from ..search.marking import PerTuple

        return PerTuple(build_propagator(spec, engine), search)
    minimiser: Minimiser = _call(algorithm.minimiser, engine, search, **options)
    return minimiser
