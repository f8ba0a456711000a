"""Parse any XML, without entities or network, and say what is wrong with the rest."""

from __future__ import annotations

import re
from typing import cast

from lxml import etree

from ..errors import InputError, UnsupportedError
from .plain_markup import Element
from .reading import Reading
from .source import CHUNK


def parse_full(text: bytes, start: int, reading: Reading) -> Element:
    """lxml's elements have all that the plain ones have."""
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
        reading.line = reference.sourceline or 0
        raise UnsupportedError(f"the entity {reference.text} is not supported; write the text out")
    if str(root.tag).startswith("{"):
        for element in root.iter():
            element.tag = str(element.tag).rpartition("}")[2]
    return cast(Element, root)


def _find_doctype(text: bytes, start: int) -> int:
    """The offset just past `<!DOCTYPE`, or 0."""
    prolog = re.compile(rb"(?>\s+|<!--.*?-->|<\?.*?\?>)*+<!DOCTYPE", re.DOTALL).match(text, start)
    return prolog.end() if prolog else 0


def _raise_first_error(parser: etree.XMLParser, reading: Reading) -> None:
    """lxml lets some errors pass when it is fed in chunks, and would then start a new document."""
    for error in parser.feed_error_log.filter_from_fatals():
        reading.line = error.line
        raise InputError(f"the XML is malformed: {error.message.strip()[:200]}")
