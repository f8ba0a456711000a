"""Choices as JSON, in a request or in a file. The page writes the same file."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from pathlib import Path

from portfolio.solvers import InputError

from ..settings import Value

FORMAT = "portfolio-choices"
VERSION = 1


def checked_choices(choices: object) -> dict[str, list[Value]]:
    """Each name has a value or a list of them."""
    if not isinstance(choices, dict):
        raise InputError("the choices must be an object that gives each name a value or a list of values")
    listed = {name: given if isinstance(given, list) else [given] for name, given in choices.items()}
    for name, values in listed.items():
        if not all(isinstance(value, str | int) for value in values):
            raise InputError(f"the choice of {name} must be text, an integer or a list of those")
    return listed


def choices_in(document: object) -> dict[str, list[Value]]:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("this is not a file of saved choices")
    if (version := document.get("version")) != VERSION:
        raise InputError(f"the choices have the version {version!r}, and this release reads {VERSION}")
    return checked_choices(document.get("choices"))


def read_choices(path: str | os.PathLike[str]) -> dict[str, list[Value]]:
    try:
        document = json.loads(Path(path).read_bytes())
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not a file of saved choices: {error}") from None
    return choices_in(document)


def write_choices(path: str | os.PathLike[str], choices: Mapping[str, list[Value]]) -> None:
    text = json.dumps({"format": FORMAT, "version": VERSION, "choices": choices}, ensure_ascii=False)
    Path(path).write_text(f"{text}\n", encoding="utf-8")
