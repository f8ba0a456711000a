"""FlatZinc over Booleans and integers, restated so that our algorithms and the libraries see its structure."""

from __future__ import annotations

from ...problem.problem import Problem
from ..reading import Reading
from . import builtins, globals
from .aliases import merge_aliases
from .assembly import assemble
from .ranges import infer_bounds
from .scanner import scan

_SIGNATURES = builtins.SIGNATURES | globals.SIGNATURES


def read_flatzinc(text: bytes, reading: Reading) -> Problem:
    model = scan(text, reading, _SIGNATURES)
    if reading.ignore_objective:
        model.objective = None
    merge_aliases(model, reading)
    facts = builtins.facts_of(model, reading)
    infer_bounds(facts, model.domains, reading.budget)
    return assemble(model, facts, reading)
