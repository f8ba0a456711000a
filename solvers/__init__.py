"""Problems and the algorithms that solve them.

Names are imported on first use, so that a run loads only the kernels that it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import extension as extension
    from . import generators as generators
    from . import plugins as plugins
    from . import structure as structure
    from .catalogue.entry import Algorithm as Algorithm
    from .catalogue.entry import Option as Option
    from .catalogue.idle import idle_options as idle_options
    from .catalogue.registry import algorithms as algorithms
    from .catalogue.registry import build_minimiser as build_minimiser
    from .catalogue.registry import build_propagator as build_propagator
    from .catalogue.registry import build_solver as build_solver
    from .catalogue.registry import build_stated_solver as build_stated_solver
    from .catalogue.registry import register as register
    from .catalogue.registry import resolve as resolve
    from .catalogue.registry import stand_in as stand_in
    from .catalogue.spec import parse_spec as parse_spec
    from .circuits.circuit import Circuit as Circuit
    from .circuits.compiling import compile_circuit as compile_circuit
    from .circuits.solver import ComponentSolver as ComponentSolver
    from .circuits.turns import CountingTurns as CountingTurns
    from .conflicts.assumptions import Core as Core
    from .conflicts.assumptions import decided as decided
    from .conflicts.assumptions import minimal_core as minimal_core
    from .conflicts.assumptions import minimal_repairs as minimal_repairs
    from .conflicts.building import core_solver as core_solver
    from .conflicts.rules import RuleFinder as RuleFinder
    from .conflicts.wording import describe_choice as describe_choice
    from .conflicts.wording import describe_constraint as describe_constraint
    from .conformance.checks import check_conformance as check_conformance
    from .core.budget import Budget as Budget
    from .core.budget import Stopped as Stopped
    from .core.engine import Engine as Engine
    from .drivers.clusters.tree import cluster_networks as cluster_networks
    from .drivers.clusters.tree import cluster_tree as cluster_tree
    from .drivers.clusters.tree import is_acyclic as is_acyclic
    from .encodings.restating import encode as encode
    from .errors import InputError as InputError
    from .errors import UnsupportedError as UnsupportedError
    from .errors import UsageError as UsageError
    from .formats import InputWarning as InputWarning
    from .formats import Solution as Solution
    from .formats import format_of as format_of
    from .formats import load as load
    from .formats import load_solutions as load_solutions
    from .formats import objective_text as objective_text
    from .formats import solution_lines as solution_lines
    from .formats import write as write
    from .formats.flatzinc.printing import flatzinc_solution as flatzinc_solution
    from .formats.flatzinc.printing import without_solution as without_solution
    from .formats.prices import load_prices as load_prices
    from .formats.sheets import sheet_files as sheet_files
    from .generators import generate as generate
    from .interface import Answer as Answer
    from .interface import Found as Found
    from .interface import Literal as Literal
    from .interface import Paused as Paused
    from .interface import Refuted as Refuted
    from .interface import Solver as Solver
    from .interface import cost_below as cost_below
    from .learning.suitability import suits_witnesses as suits_witnesses
    from .learning.witnesses.finder import ValueFinder as ValueFinder
    from .learning.witnesses.minimiser import ValueMinimiser as ValueMinimiser
    from .learning.witnesses.minimiser import learning_minimiser as learning_minimiser
    from .libraries.child import Child as Child
    from .limits import Limits as Limits
    from .lowering.estimate import network_cost as network_cost
    from .lowering.inequalities import inequalities as inequalities
    from .lowering.network import Network as Network
    from .lowering.network import Tabulated as Tabulated
    from .lowering.normalise import normalise as normalise
    from .problem import globals as _globals
    from .problem import statements as statements
    from .problem.annotations import Annotations as Annotations
    from .problem.assumptions import Typed as Typed
    from .problem.assumptions import typed_assumptions as typed_assumptions
    from .problem.bounds import bounds_of as bounds_of
    from .problem.constraint import STAR as STAR
    from .problem.constraint import Constraint as Constraint
    from .problem.constraint import Intension as Intension
    from .problem.constraint import Membership as Membership
    from .problem.constraint import Table as Table
    from .problem.counting import Counting as Counting
    from .problem.domain import Domain as Domain
    from .problem.feature_tree import Feature as Feature
    from .problem.feature_tree import Group as Group
    from .problem.nodes import Call as Call
    from .problem.nodes import Expression as Expression
    from .problem.nodes import Variable as Variable
    from .problem.objective import Objective as Objective
    from .problem.options import flagged_by_name as flagged_by_name
    from .problem.problem import Problem as Problem
    from .search.differences import has_negative_cycle as has_negative_cycle
    from .search.minimiser import Minimiser as Minimiser
    from .search.options import SearchOptions as SearchOptions
    from .search.options import register_order as register_order
    from .search.options import variable_orders as variable_orders
    from .search.parallel import SharedMinimiser as SharedMinimiser
    from .search.parallel import race as race
    from .search.remainder import Remainder as Remainder
    from .search.solver import TreeSearch as TreeSearch
    from .search.watcher import Watcher as Watcher

    global_constraints = _globals

_HOMES = {
    "Algorithm": "catalogue.entry",
    "Option": "catalogue.entry",
    "idle_options": "catalogue.idle",
    "register": "catalogue.registry",
    "algorithms": "catalogue.registry",
    "build_minimiser": "catalogue.registry",
    "build_propagator": "catalogue.registry",
    "build_solver": "catalogue.registry",
    "build_stated_solver": "catalogue.registry",
    "stand_in": "catalogue.registry",
    "parse_spec": "catalogue.spec",
    "resolve": "catalogue.registry",
    "Core": "conflicts.assumptions",
    "decided": "conflicts.assumptions",
    "minimal_core": "conflicts.assumptions",
    "minimal_repairs": "conflicts.assumptions",
    "core_solver": "conflicts.building",
    "RuleFinder": "conflicts.rules",
    "describe_choice": "conflicts.wording",
    "describe_constraint": "conflicts.wording",
    "Circuit": "circuits.circuit",
    "ComponentSolver": "circuits.solver",
    "CountingTurns": "circuits.turns",
    "Counting": "problem.counting",
    "compile_circuit": "circuits.compiling",
    "check_conformance": "conformance.checks",
    "Budget": "core.budget",
    "Stopped": "core.budget",
    "Engine": "core.engine",
    "encode": "encodings.restating",
    "InputError": "errors",
    "UnsupportedError": "errors",
    "UsageError": "errors",
    "InputWarning": "formats",
    "load": "formats",
    "flatzinc_solution": "formats.flatzinc.printing",
    "without_solution": "formats.flatzinc.printing",
    "load_prices": "formats.prices",
    "sheet_files": "formats.sheets",
    "load_solutions": "formats",
    "Solution": "formats",
    "format_of": "formats",
    "objective_text": "formats",
    "solution_lines": "formats",
    "write": "formats",
    "generate": "generators",
    "inequalities": "lowering.inequalities",
    "SharedMinimiser": "search.parallel",
    "race": "search.parallel",
    "suits_witnesses": "learning.suitability",
    "ValueFinder": "learning.witnesses.finder",
    "ValueMinimiser": "learning.witnesses.minimiser",
    "learning_minimiser": "learning.witnesses.minimiser",
    "Child": "libraries.child",
    "Limits": "limits",
    "Annotations": "problem.annotations",
    "Typed": "problem.assumptions",
    "typed_assumptions": "problem.assumptions",
    "Membership": "problem.constraint",
    "STAR": "problem.constraint",
    "Constraint": "problem.constraint",
    "Intension": "problem.constraint",
    "Table": "problem.constraint",
    "bounds_of": "problem.bounds",
    "Call": "problem.nodes",
    "Expression": "problem.nodes",
    "Variable": "problem.nodes",
    "Domain": "problem.domain",
    "Feature": "problem.feature_tree",
    "Group": "problem.feature_tree",
    "Network": "lowering.network",
    "Answer": "interface",
    "Found": "interface",
    "Literal": "interface",
    "Paused": "interface",
    "Refuted": "interface",
    "Solver": "interface",
    "cost_below": "interface",
    "Objective": "problem.objective",
    "Tabulated": "lowering.network",
    "network_cost": "lowering.estimate",
    "normalise": "lowering.normalise",
    "flagged_by_name": "problem.options",
    "Problem": "problem.problem",
    "has_negative_cycle": "search.differences",
    "Minimiser": "search.minimiser",
    "SearchOptions": "search.options",
    "register_order": "search.options",
    "variable_orders": "search.options",
    "Watcher": "search.watcher",
    "Remainder": "search.remainder",
    "TreeSearch": "search.solver",
    "cluster_tree": "drivers.clusters.tree",
    "cluster_networks": "drivers.clusters.tree",
    "is_acyclic": "drivers.clusters.tree",
}

if not TYPE_CHECKING:
    __all__ = [*_HOMES, "generators", "structure"]

    def __getattr__(name: str) -> Any:
        if name == "statements":
            return import_module(".problem.statements", __name__)
        if name == "global_constraints":
            return import_module(".problem.globals", __name__)
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)
