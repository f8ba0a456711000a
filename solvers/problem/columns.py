"""The cells of a table that was given in Python, as codes."""

from __future__ import annotations

import unicodedata
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .constraint import STAR
from .stating import Vocabulary
from .symbols import INTEGER
from .values import Values


def column_codes(words: Vocabulary, cells: Any, variable: int, strict: bool | None) -> NDArray[np.int64]:
    """One look-up for each distinct cell. Text that is not in the domain gets a value outside it."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "ib" and not words.symbols.codes and not strict:
        return cells.astype(np.int64)
    domain = words.domains[variable]

    def code(cell: object) -> int:
        if not isinstance(cell, str):
            return words.integer(cell)
        if cell in words.symbols.codes and words.symbols.codes[cell] in domain:
            return words.symbols.codes[cell]
        if cell == "*":
            return STAR
        if INTEGER.fullmatch(cell.strip()):
            return words.integer(int(cell))
        for form in ("NFC", "NFD"):  # An accent may be part of its letter or follow it.
            if (known := words.symbols.codes.get(unicodedata.normalize(form, cell))) is not None and known in domain:
                return known
        return domain.lowest - 1 if domain.size else 0

    cells = cells.tolist() if isinstance(cells, np.ndarray) else cells
    try:
        codes = {cell: code(cell) for cell in set(cells)}
    except (InputError, TypeError) as error:
        raise InputError(f"the column of {words.names[variable]}: {error}; write '*' for any value") from None
    outside = {cell for cell, value in codes.items() if value != STAR and value not in domain}
    if not strict and not (domain.size and words.symbols.is_code(domain.highest)):
        # Tables of numbers are often shared by variables with narrower domains.
        outside = {cell for cell in outside if isinstance(cell, str) and not INTEGER.fullmatch(cell.strip())}
    if outside and strict is not False:
        rows = [row for row, cell in enumerate(cells) if cell in outside]
        cause = f"row {rows[0] + 1}: {Values(words.names[variable], domain, words.texts).absence(cells[rows[0]])}"
        if strict:
            raise InputError(cause)
        others = f", and so are {len(rows) - 1:,} more with such cells" if len(rows) > 1 else ""
        words.warn(f"{cause}; the row is ignored{others}. strict=True refuses that, and strict=False allows it")
    return np.fromiter(map(codes.__getitem__, cells), dtype=np.int64, count=len(cells))
