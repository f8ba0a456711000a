"""From a table of features and runtimes to a selector.

Names are imported on first use, so that asking a model for a choice never loads scikit-learn.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import ModelError, RunsError

if TYPE_CHECKING:
    from .explanation import Explanation, Leaf, Split
    from .folds import family_folds
    from .model import Choice, Model
    from .runs import Runs

_HOMES = {
    "Choice": "model",
    "Explanation": "explanation",
    "Leaf": "explanation",
    "Model": "model",
    "Runs": "runs",
    "Split": "explanation",
    "family_folds": "folds",
}
__all__ = ["Choice", "Explanation", "Leaf", "Model", "ModelError", "Runs", "RunsError", "Split", "family_folds"]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)
