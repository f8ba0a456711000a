"""Parse XML without entities or network, and refuse what a reader does not understand."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import TypeAlias

from lxml import etree

from ..errors import InputError, UnsupportedError, suggestion
from .reading import Reading, quoted
from .source import CHUNK

Element: TypeAlias = etree._Element

_HARMLESS = frozenset({"id", "class", "note"})
_SECTIONS = frozenset({"instance", "domains", "variables", "relations", "predicates", "constraints", "block"})


def parse(text: bytes, reading: Reading) -> Element:
    # The text is UTF-8 by now, whatever the declaration says, and blanks before a declaration would be an error.
    declaration = re.match(rb"\s*<\?xml\s[^>]*>", text)
    start = declaration.end() if declaration else 0
    doctype = _find_doctype(text, start)
    if doctype and (entity := text.find(b"<!ENTITY", doctype)) >= 0:
        reading.line = text.count(b"\n", 0, entity) + 1
        raise UnsupportedError("entity declarations are not supported; write the text out")
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        huge_tree=True,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
    )
    try:
        parser.feed(b" " + b"\n" * text.count(b"\n", 0, start))
        for offset in range(start, len(text), CHUNK):
            reading.budget.check()
            parser.feed(text[offset : offset + CHUNK])
            _raise_first_error(parser, reading)
        root = parser.close()
    except etree.XMLSyntaxError as error:
        _raise_first_error(parser, reading)
        reading.line = error.lineno or 0
        raise InputError(f"the XML is malformed: {error.msg}") from None
    for reference in root.iter(etree.Entity) if doctype else ():
        reading.at(reference)
        raise UnsupportedError(f"the entity {reference.text} is not supported; write the text out")
    if str(root.tag).startswith("{"):
        for element in root.iter():
            element.tag = str(element.tag).rpartition("}")[2]
    return root


def _find_doctype(text: bytes, start: int) -> int:
    """The offset just past `<!DOCTYPE`, or 0."""
    prolog = re.compile(rb"(?>\s+|<!--.*?-->|<\?.*?\?>)*+<!DOCTYPE", re.DOTALL).match(text, start)
    return prolog.end() if prolog else 0


def _raise_first_error(parser: etree.XMLParser, reading: Reading) -> None:
    """lxml lets some errors pass when it is fed in chunks, and would then start a new document."""
    for error in parser.feed_error_log.filter_from_fatals():
        reading.line = error.line
        raise InputError(f"the XML is malformed: {error.message.strip()[:200]}")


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
        _check_stray(element, child.tail, reading)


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
        reading.at(element[0])
        raise unknown(element[0], ())
    return element.text or ""
