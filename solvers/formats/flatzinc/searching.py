"""A model's search annotation as phases."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...problem.annotations import VALUE_RULES, VARIABLE_RULES, Phase
from ...problem.expression import Variable
from ..reading import Reading, quoted
from .parts import Annotation, Constants, Model

# Our search branches on one value. Halving a domain comes to the same values in the same order.
_NEAREST = {
    "indomain": "indomain_min",
    "indomain_split": "indomain_min",
    "indomain_interval": "indomain_min",
    "outdomain_max": "indomain_min",
    "indomain_reverse_split": "indomain_max",
    "outdomain_min": "indomain_max",
    "indomain_split_random": "indomain_random",
    "outdomain_random": "indomain_random",
    "impact": "dom_w_deg",
}


def phases_of(model: Model, reading: Reading) -> Iterator[Phase]:
    reading.line = model.solve_line
    ignored: dict[str, None] = {}

    def rule(given: Any, rules: tuple[str, ...]) -> str:
        name = given.name if type(given) is Annotation else "?"
        if (name := _NEAREST.get(name, name)) not in rules:
            ignored[name] = None
        return name if name in rules else rules[0]

    pending: list[Any] = [model.search]
    while pending:
        annotation = pending.pop()
        if type(annotation) is tuple:
            pending += reversed(annotation)
        elif type(annotation) is Annotation:
            name, arguments = annotation
            if name == "seq_search":
                pending.append(arguments)
            elif name in ("int_search", "bool_search") and len(arguments) >= 3:
                items = arguments[0] if type(arguments[0]) in (tuple, Constants) else arguments[:1]
                numbers = dict.fromkeys([item.number for item in items if type(item) is Variable])
                if numbers:
                    yield Phase(tuple(numbers), rule(arguments[1], VARIABLE_RULES), rule(arguments[2], VALUE_RULES))
            else:
                ignored[name] = None
    if ignored:
        reading.warn(f"the search annotations {quoted(', '.join(ignored))} are ignored")
