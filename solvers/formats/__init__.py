"""Reading and writing problems. Each format's module is imported when it is first needed."""

from .loading import load
from .reading import InputWarning

__all__ = ["InputWarning", "load"]
