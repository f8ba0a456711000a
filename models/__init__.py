"""From a table of features and runtimes to a selector.

Names are imported on first use, so that asking a model for a choice never loads scikit-learn.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import ModelError, RunsError

if TYPE_CHECKING:
    from .evaluation import assess, cross_validate, lacking
    from .explanation import Explanation, Leaf, Split, Step
    from .folds import family_folds
    from .merging import merge
    from .model import Choice, Model
    from .policy import SET_UP, Probe, TurnPolicy
    from .retraining import held_out, retrain
    from .runs import Runs
    from .schedule import Guest, Limit, Outline, Policy, Rank
    from .scorecard import Evaluation
    from .selector import Selector
    from .settings import DISSERTATION_FEATURES, LEARNERS, Settings
    from .shipped_files import shipped_first_run, shipped_names, shipped_outline
    from .timeline import FEATURES, NETWORK, Report, Timeline, Turn
    from .training import train

_HOMES = {
    "scorecard": ("Evaluation",),
    "merging": ("merge",),
    "evaluation": ("assess", "cross_validate", "lacking"),
    "retraining": ("held_out", "retrain"),
    "explanation": ("Explanation", "Leaf", "Split", "Step"),
    "folds": ("family_folds",),
    "model": ("Choice", "Model"),
    "runs": ("Runs",),
    "selector": ("Selector",),
    "settings": ("DISSERTATION_FEATURES", "LEARNERS", "Settings"),
    "shipped_files": ("shipped_first_run", "shipped_names", "shipped_outline"),
    "policy": ("SET_UP", "Probe", "TurnPolicy"),
    "schedule": ("Guest", "Limit", "Outline", "Policy", "Rank"),
    "timeline": ("FEATURES", "NETWORK", "Report", "Timeline", "Turn"),
    "training": ("train",),
}
__all__ = [
    "DISSERTATION_FEATURES",
    "FEATURES",
    "LEARNERS",
    "NETWORK",
    "SET_UP",
    "Choice",
    "Evaluation",
    "Explanation",
    "Guest",
    "Leaf",
    "Limit",
    "Model",
    "ModelError",
    "Outline",
    "Policy",
    "Probe",
    "Rank",
    "Report",
    "Runs",
    "RunsError",
    "Selector",
    "Settings",
    "Split",
    "Step",
    "Timeline",
    "Turn",
    "TurnPolicy",
    "assess",
    "cross_validate",
    "family_folds",
    "held_out",
    "lacking",
    "merge",
    "retrain",
    "shipped_first_run",
    "shipped_names",
    "shipped_outline",
    "train",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f".{home}", __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
