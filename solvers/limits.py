"""How much one input may ask for."""

from __future__ import annotations

from typing import NamedTuple

from .errors import UnsupportedError


class Limits(NamedTuple):
    """Each is far above real benchmarks, and is checked before the memory is spent."""

    size: int = 2**30
    """Bytes of input, after decompression."""
    variables: int = 5_000_000
    domain_size: int = 2**32
    """A range is held as its two ends, and any variable of 32 bits fits."""
    tuples: int = 50_000_000
    """Rows of one table. A starred row counts once, until something has to expand it."""
    items: int = 100_000_000
    """Items of all lists together, after expanding slices, ranges and repeats."""
    depth: int = 1_000
    """Nesting of one expression. A chain of one associative operator counts as one level."""

    def check(self, limit: str, amount: int, what: str) -> None:
        allowed = getattr(self, limit)
        if amount > allowed:
            option = f"--max-{limit.replace('_', '-')}"
            raise UnsupportedError(f"{what} is past the limit of {allowed:,}; raise it with {option}")
