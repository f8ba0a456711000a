"""From a table of features and runtimes to a selector.

Names are imported on first use, so that asking a model for a choice never loads scikit-learn.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import ModelError, RunsError

if TYPE_CHECKING:
    from .evaluation import Evaluation, assess, cross_validate
    from .explanation import Explanation, Leaf, Split
    from .folds import family_folds
    from .model import Choice, Model
    from .policy import SET_UP, Probe, TurnPolicy
    from .runs import Runs
    from .schedule import Guest, Limit, Outline, Policy, Rank
    from .selector import Selector
    from .settings import LEARNERS, Settings
    from .shipped_files import shipped_first_run, shipped_outline
    from .timeline import FEATURES, Report, Timeline, Turn
    from .training import train

_HOMES = {
    "evaluation": ("Evaluation", "assess", "cross_validate"),
    "explanation": ("Explanation", "Leaf", "Split"),
    "folds": ("family_folds",),
    "model": ("Choice", "Model"),
    "runs": ("Runs",),
    "selector": ("Selector",),
    "settings": ("LEARNERS", "Settings"),
    "shipped_files": ("shipped_first_run", "shipped_outline"),
    "policy": ("SET_UP", "Probe", "TurnPolicy"),
    "schedule": ("Guest", "Limit", "Outline", "Policy", "Rank"),
    "timeline": ("FEATURES", "Report", "Timeline", "Turn"),
    "training": ("train",),
}
__all__ = [
    "FEATURES",
    "LEARNERS",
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
    "Timeline",
    "Turn",
    "TurnPolicy",
    "assess",
    "cross_validate",
    "family_folds",
    "shipped_first_run",
    "shipped_outline",
    "train",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f".{home}", __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
