"""Codes for text values."""

from __future__ import annotations

from ..errors import UnsupportedError

FIRST_CODE = 10**15 + 10**9
"""Far from any integer that problems use, and far enough inside 64 bits that differences cannot overflow."""


class Symbols:
    """Hands out codes in order of first use, and makes sure that none is also one of the problem's integers."""

    def __init__(self) -> None:
        self.codes: dict[str, int] = {}
        self._lowest_clash = 2**63

    def code(self, text: str) -> int:
        return self.codes.setdefault(text, FIRST_CODE + len(self.codes))

    def avoid(self, low: int, high: int) -> None:
        """Note that the problem uses the integers from low to high."""
        if high >= FIRST_CODE:
            self._lowest_clash = min(self._lowest_clash, max(low, FIRST_CODE))

    def texts(self) -> dict[int, str]:
        if self._lowest_clash < FIRST_CODE + len(self.codes):
            raise UnsupportedError(f"the integer {self._lowest_clash} is reserved in a problem that has text values")
        return {code: text for text, code in self.codes.items()}
