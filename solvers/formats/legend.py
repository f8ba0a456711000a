"""A comment at the top of a written file, which gives back the names and text that its format cannot carry."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ..errors import InputError, UnsupportedError
from ..problem.problem import Problem

VERSION = 1
_MARK = "csp-portfolio legend"


def legend_of(names: Mapping[str, str], texts: Mapping[int, str]) -> str:
    """One ASCII line that is safe inside an XML comment. `names` maps the file's names to the true ones."""
    import json

    content = json.dumps({"version": VERSION, "names": names, "values": texts})
    for unsafe, escaped in (("--", r"-\u002d"), ("<", r"\u003c"), (">", r"\u003e")):
        content = content.replace(unsafe, escaped)
    return f"{_MARK} {content}"


def find_legend(text: bytes) -> bytes | None:
    found = re.match(rb"\s*+(?:<\?xml[^>]*>\s*+)?(?:<!--|c) " + _MARK.encode() + rb" ([^\n>]*\})", text)
    return found[1] if found else None


def apply_legend(problem: Problem, legend: bytes) -> Problem:
    import json

    try:
        content = json.loads(legend)
        if content["version"] != VERSION:
            raise UnsupportedError(f"the legend has version {content['version']}; only {VERSION} is known")
        names = {written: str(name) for written, name in content["names"].items()}
        texts = {int(code): str(text) for code, text in content["values"].items()}
    except UnsupportedError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError("the legend comment at the top is damaged; delete it to read the file as it stands") from None
    true_names = [names.get(name, name) for name in problem.names]
    if len(set(true_names)) < len(true_names):
        raise InputError("the legend comment at the top gives two variables one name")
    restored = problem.renamed(true_names)
    restored.symbols = problem.symbols | texts
    return restored
