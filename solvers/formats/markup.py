"""Parse XML, and refuse what a reader does not understand."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from ..errors import InputError, UnsupportedError, suggestion
from .plain_markup import Element as Element
from .plain_markup import parse_plain
from .reading import Reading, quoted

_HARMLESS = frozenset({"id", "class", "note"})
_SECTIONS = frozenset({"instance", "domains", "variables", "relations", "predicates", "constraints", "block"})


def parse(text: bytes, reading: Reading) -> Element:
    # The text is UTF-8 by now, whatever the declaration says, and blanks before a declaration would be an error.
    declaration = re.match(rb"\s*<\?xml\s[^>]*>", text)
    start = declaration.end() if declaration else 0
    root = parse_plain(text, start, reading.budget.check)
    if root is not None:
        return root

    from .full_markup import parse_full  # Late, since lxml takes longer to load than most files take to read.

    return parse_full(text, start, reading)


def tagged(element: Element, tag: str) -> list[Element]:
    return [child for child in element if child.tag == tag]


def all_text(element: Element) -> str:
    inside = [text for each in element.iterdescendants() for text in (each.text, each.tail)]
    return " ".join(filter(None, [element.text, *inside]))


def check_attributes(element: Element, known: Collection[str] = ()) -> None:
    for name, value in element.items():
        if name not in known and name not in _HARMLESS and not name.startswith("{"):
            raise UnsupportedError(f"the attribute {name}={quoted(value)} of <{element.tag!s}> is not supported")


def required(element: Element, attribute: str) -> str:
    value = element.get(attribute, "").strip()
    if not value:
        raise InputError(f"<{element.tag!s}> needs the attribute {attribute!r}")
    return value


def unknown(element: Element, known: Collection[str]) -> UnsupportedError:
    tag = str(element.tag)
    parent = element.getparent()
    inside = "" if parent is None else f" in <{parent.tag!s}>"
    return UnsupportedError(f"<{tag}>{inside} is not supported{suggestion(tag, known)}")


def children(element: Element, reading: Reading, known: Collection[str] | None = None) -> Iterator[Element]:
    """Visit an element that holds only elements, keeping the reading's line up to date."""
    _check_stray(element, element.text, reading)
    for child in element:
        reading.line = child.sourceline or 0
        if known is not None and child.tag not in known:
            raise unknown(child, known)
        yield child
        if (tail := child.tail) and not tail.isspace():
            _check_stray(element, tail, reading)


def _check_stray(element: Element, text: str | None, reading: Reading) -> None:
    """One character is a slip of the keyboard. More could be a constraint that lacks its tags."""
    if text and not text.isspace():
        cause = f"<{element.tag!s}> holds the stray text {quoted(text.strip())}"
        if len(text.strip()) > 1 or element.tag not in _SECTIONS:
            raise InputError(cause)
        reading.warn(f"{cause}, which is skipped")


def text_of(element: Element, reading: Reading) -> str:
    """The content of an element that holds only text."""
    if len(element):
        first = next(iter(element))
        reading.at(first)
        raise unknown(first, ())
    return element.text or ""
