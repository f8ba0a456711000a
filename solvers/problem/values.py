"""One variable's values as people type them: in a cell, in a rule or on the command line."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping

from ..errors import InputError, suggestion
from .domain import Domain
from .symbols import INTEGER

QUOTED = r""""[^"]*"|'[^']*'|[“„][^“”„]*[“”]|‘[^‘’]*’"""
DECIMAL = r"[-+]?[0-9]{1,30}(?:\.[0-9]{1,30})?"
_RANGE = r"([-+]?[0-9]{1,18})\s*\.\.\s*([-+]?[0-9]{1,18})"
_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_MOST_LISTED = 8


def items_of(text: str) -> list[str]:
    """The items of a list, with any quotes. It may be in braces; commas, semicolons, bars or line ends divide it."""
    if text.startswith("{") and text.endswith("}"):
        text = text[1:-1]
    items = re.findall(rf"(?:{QUOTED})(?=[ \t]*+(?:[,;|\n]|\Z))|[^,;|\s][^,;|\n]*", text)
    return [item.strip() for item in items]


def unquoted(item: str) -> str:
    return item[1:-1] if re.fullmatch(QUOTED, item) else item


def range_of(item: str) -> Domain | None:
    bounds = re.fullmatch(_RANGE, item)
    if bounds and int(bounds[1]) > int(bounds[2]):
        raise InputError(f"the range {item} runs backwards")
    return Domain.between(int(bounds[1]), int(bounds[2])) if bounds else None


def without_negation(text: str) -> tuple[str, bool]:
    """What follows a leading `!`, `!=`, `<>`, `≠` or `not`, and whether there was one."""
    sign = re.match(r"(?:!=?|<>|≠|(?i:not)\s)\s*(?=\S)", text)
    return (text[sign.end() :], True) if sign else (text, False)


class Values:
    def __init__(self, name: str, domain: Domain, symbols: Mapping[int, str]) -> None:
        self.name = name
        self.domain = domain
        self.symbols = symbols
        candidates = domain if domain.size < len(symbols) else symbols
        self.texts = {symbols[code]: code for code in candidates if code in symbols and code in domain}

    def find(self, text: str) -> int | None:
        """The value that is spelled so, or that is the same number or the same truth."""
        for spelling in (text, unicodedata.normalize("NFC", text), unicodedata.normalize("NFD", text)):
            if spelling in self.texts:
                return self.texts[spelling]
        text = text.strip()
        if whole := re.fullmatch(r"([-+]?[0-9]{1,100})(?:\.0+)?", text):
            return integer if (integer := int(whole[1])) in self.domain and integer not in self.symbols else None
        return self.truth(_TRUTHS[text.lower()]) if text.lower() in _TRUTHS else None

    def truth(self, wanted: bool) -> int | None:
        """The value that means it, if the values are 0 and 1 or words such as yes and no."""
        if self.domain.size > 2:
            return None
        meanings = {self._meaning(code): code for code in self.domain}
        return None if None in meanings or len(meanings) < self.domain.size else meanings.get(wanted)

    def _meaning(self, code: int) -> bool | None:
        return _TRUTHS.get(self.symbols[code].lower()) if code in self.symbols else {0: False, 1: True}.get(code)

    def code(self, text: str) -> int:
        found = self.find(text)
        if found is None:
            raise InputError(self.absence(text))
        return found

    def absence(self, value: object) -> str:
        """The message for a value that the variable does not have."""
        text = str(value)[:60]
        hint = "" if INTEGER.fullmatch(text) and text not in self.texts else suggestion(text, self.texts)
        if not hint and 0 < self.domain.size <= _MOST_LISTED:
            hint = f", which has {', '.join([str(self.symbols.get(code, code)) for code in self.domain])}"
        return f"{text if isinstance(value, str) else value!r} is not in the domain of {self.name}{hint}"

    def members(self, text: str) -> Domain:
        """A value, `*`, or a list of values and ranges; after a negation, all the others. A value comes first."""
        if (code := self.find(text)) is not None:
            return Domain.between(code, code)
        if text == "*":
            return self.domain
        text, negated = without_negation(text)
        intervals: list[tuple[int, int]] = []
        for item in [text] if self.find(text) is not None else items_of(text) or [text]:
            span = None if item in self.texts else range_of(item)
            if span is None:
                code = self.code(item if item in self.texts else unquoted(item))
                intervals.append((code, code))
            elif inside := self.within(span).intervals:
                intervals += inside
            else:
                raise InputError(f"the range {item} has no value of {self.name}")
        return self.domain - Domain(intervals) if negated else Domain(intervals)

    def within(self, span: Domain) -> Domain:
        """The integers in the range, and the text values that spell a number in it."""
        numbers = [
            (code, code)
            for text, code in self.texts.items()
            if re.fullmatch(DECIMAL, text) and span.lowest <= float(text) <= span.highest
        ]
        return Domain([*(span & self.integers).intervals, *numbers])

    @property
    def integers(self) -> Domain:
        return self.domain - Domain.of(list(self.texts.values())) if self.texts else self.domain
