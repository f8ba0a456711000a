"""The families by name. A function's signature is the only statement of its parameters."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral, Real
from os import PathLike
from pathlib import Path
from types import NoneType
from typing import Any, Literal, get_args, get_origin, get_type_hints

import numpy as np

from ..errors import UsageError, suggestion
from ..problem.problem import Problem
from . import boolean, circuits, colouring, crossword, distances, equations, graphs, grids, puzzles, quasigroups, tables
from .parameters import About


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: type
    """int, float, bool, Path, or str for one of `choices`."""
    choices: tuple[str, ...]
    default: object
    """None where it is required, or follows from the other parameters."""
    required: bool
    about: About

    def checked(self, value: Any) -> object:
        if value is None and self.default is None and not self.required:
            return None
        if self.choices:
            fits, wanted = value in self.choices, f"one of {', '.join(self.choices)}"
        elif self.kind is bool:
            fits, wanted = isinstance(value, bool | np.bool_), "true or false"
        elif self.kind is Path:
            fits, wanted = isinstance(value, str | PathLike), "the path of a file"
        else:
            number, noun = (Integral, "an integer") if self.kind is int else (Real, "a number")
            fits = isinstance(value, number) and not isinstance(value, bool)
            fits = fits and self.about.low <= value <= self.about.high
            wanted = f"{noun} from {self.about.low:,} to {self.about.high:,}"
        if not fits:
            raise UsageError(f"{self.name} must be {wanted}, not {value!r}{suggestion(str(value), self.choices)}")
        return self.kind(value)


@dataclass(frozen=True)
class Family:
    name: str
    build: Callable[..., Problem]

    @property
    def description(self) -> str:
        return inspect.getdoc(self.build) or ""

    @property
    def is_random(self) -> bool:
        return "random" in inspect.signature(self.build).parameters

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        hints = get_type_hints(self.build, include_extras=True)
        found = {}
        for name, declared in inspect.signature(self.build).parameters.items():
            if declared.kind is declared.KEYWORD_ONLY:
                hint, about = get_args(hints[name])
                choices = get_args(hint) if get_origin(hint) is Literal else ()
                kind = str if choices else next(each for each in get_args(hint) or [hint] if each is not NoneType)
                required = declared.default is declared.empty
                found[name] = Parameter(name, kind, choices, None if required else declared.default, required, about)
        return found


FAMILIES = {
    name: Family(name, build)
    for name, build in dict[str, Callable[..., Problem]](
        {
            "model-b": tables.model_b,
            "wide-tables": tables.wide_tables,
            "planted-tree": tables.planted_tree,
            "configuration": tables.configuration,
            "sliding-window": tables.sliding_window,
            "join": tables.join,
            "parity": boolean.parity,
            "k-sat": boolean.k_sat,
            "colouring": colouring.random_colouring,
            "queen-colouring": colouring.queen_colouring,
            "pigeonhole": colouring.pigeonhole,
            "quasigroup-completion": quasigroups.completion,
            "quasigroup-existence": quasigroups.existence,
            "small-world": quasigroups.small_world,
            "all-interval": distances.all_interval,
            "golomb": distances.golomb,
            "golomb-2d": distances.golomb_2d,
            "crossword": crossword.crossword,
            "tseitin": equations.tseitin,
            "linear-equations": equations.linear_equations,
            "decoding": equations.decoding,
            "factoring": circuits.factoring,
            "cipher": circuits.cipher,
            "automata": circuits.automata,
            "life": grids.life,
            "texture": grids.texture,
            "robots": grids.robots,
            "nonogram": puzzles.nonogram,
            "minesweeper": puzzles.minesweeper,
            "langford": puzzles.langford,
            "knapsack": puzzles.knapsack,
            "ramsey": graphs.ramsey,
            "subgraph": graphs.subgraph,
        }
    ).items()
}


def find_family(name: str) -> Family:
    if name not in FAMILIES:
        hint = suggestion(name, FAMILIES) or f"; the families are {', '.join(FAMILIES)}"
        raise UsageError(f"there is no family {name!r}{hint}")
    return FAMILIES[name]


def generate(family: str, *, seed: int = 0, **parameters: object) -> Problem:
    """Make a problem of the named family. The same seed and parameters give the same problem."""
    chosen = find_family(family)
    if not isinstance(seed, Integral) or seed < 0:
        raise UsageError(f"seed must be an integer from 0 up, not {seed!r}")
    for name in parameters:
        if name not in chosen.parameters:
            hint = suggestion(name, chosen.parameters) or f"; it has {', '.join(chosen.parameters)}"
            raise UsageError(f"{family} has no parameter {name!r}{hint}")
    arguments = {}
    for name, parameter in chosen.parameters.items():
        if parameter.required and name not in parameters:
            raise UsageError(f"{family} needs the parameter {name!r}")
        arguments[name] = parameter.checked(parameters.get(name, parameter.default))
    if chosen.is_random:
        arguments["random"] = np.random.default_rng(seed)
    return chosen.build(**arguments)
