"""What lets plain Python take part in compiled search."""

from .callbacks import PythonOrder, Reversible, View
from .propagator import Propagator, built

__all__ = ["Propagator", "PythonOrder", "Reversible", "View", "built"]
