from collections.abc import Mapping

from ..reading import Reading
from .parts import Model

def scan(text: bytes, reading: Reading, signatures: Mapping[str, tuple[str, ...]]) -> Model:
    """A signature has a letter for each argument, as `KINDS` lists them. A predicate may have several."""
