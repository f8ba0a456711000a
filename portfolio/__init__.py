"""A constraint solver that chooses its own algorithm.

Names are imported on first use, so that solving never pays for pandas or scikit-learn.
"""

import sys
import time
from importlib import import_module
from typing import TYPE_CHECKING, Any

from .moved import MovedModules

_IMPORTED_AT = time.monotonic()
sys.meta_path.append(MovedModules())

if TYPE_CHECKING:
    from portfolio.models import Model as Model
    from portfolio.models import ModelError as ModelError
    from portfolio.models import Runs as Runs
    from portfolio.models import RunsError as RunsError
    from portfolio.models import Selector as Selector
    from portfolio.solvers import InputError as InputError
    from portfolio.solvers import InputWarning as InputWarning
    from portfolio.solvers import Limits as Limits
    from portfolio.solvers import Problem as Problem
    from portfolio.solvers import Stopped as Stopped
    from portfolio.solvers import UnsupportedError as UnsupportedError
    from portfolio.solvers import UsageError as UsageError
    from portfolio.solvers import check_conformance as check_conformance
    from portfolio.solvers import generate as generate
    from portfolio.solvers import load as load
    from portfolio.solvers import load_prices as load_prices
    from portfolio.solvers import write as write

    from .api import CountStopped as CountStopped
    from .api import compile_diagram as compile_diagram
    from .api import count as count
    from .api import counts as counts
    from .api import filter as filter
    from .api import minimal as minimal
    from .api import sample as sample
    from .api import solutions as solutions
    from .api import solve as solve
    from .api import weighted_count as weighted_count
    from .collection import collect as collect
    from .configuration.configurator import Configurator as Configurator
    from .configuration.explanations import Conflict as Conflict
    from .configuration.explanations import Explanation as Explanation
    from .constraints import maximize as maximize
    from .constraints import minimize as minimize
    from .explaining import explain as explain
    from .extensions import Propagator as Propagator
    from .extensions import View as View
    from .extensions import feature_group as feature_group
    from .extensions import propagator as propagator
    from .extensions import variable_order as variable_order
    from .inspection import measure as measure
    from .inspection import measure_clusters as measure_clusters
    from .learning import evaluate as evaluate
    from .learning import train as train
    from .network_result import NetworkResult as NetworkResult
    from .results import SolveResult as SolveResult

_HOMES = {
    "InputError": "solvers",
    "InputWarning": "solvers",
    "Limits": "solvers",
    "Problem": "solvers",
    "Stopped": "solvers",
    "UnsupportedError": "solvers",
    "UsageError": "solvers",
    "check_conformance": "solvers",
    "generate": "solvers",
    "load": "solvers",
    "load_prices": "solvers",
    "write": "solvers",
    "CountStopped": "api",
    "collect": "collection",
    "Configurator": "configuration.configurator",
    "Conflict": "configuration.explanations",
    "Explanation": "configuration.explanations",
    "maximize": "constraints",
    "minimize": "constraints",
    "compile_diagram": "api",
    "count": "api",
    "counts": "api",
    "sample": "api",
    "weighted_count": "api",
    "filter": "api",
    "minimal": "api",
    "solutions": "api",
    "solve": "api",
    "NetworkResult": "network_result",
    "SolveResult": "results",
    "Propagator": "extensions",
    "View": "extensions",
    "feature_group": "extensions",
    "propagator": "extensions",
    "variable_order": "extensions",
    "explain": "explaining",
    "measure": "inspection",
    "measure_clusters": "inspection",
    "Model": "models",
    "Runs": "models",
    "Selector": "models",
    "ModelError": "models",
    "RunsError": "models",
    "train": "learning",
    "evaluate": "learning",
}

if not TYPE_CHECKING:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> Any:
        if name in ("constraints", "features", "models", "solvers"):
            return import_module(f".{name}", __name__)
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)

    def __dir__() -> list[str]:
        return __all__
