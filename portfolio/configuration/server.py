"""The configurator's page and its JSON interface. Each request brings all its choices, so the server keeps none."""

from __future__ import annotations

import asyncio
import json
import os
import socket
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from functools import partial
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
from aiohttp import web

from portfolio.solvers import Budget, Feature, Problem, Stopped, UnsupportedError

from ..settings import Value
from ..web.server import Site, field, json_object, serve
from .configurator import Configurator
from .explanations import Conflict, Explanation
from .prices import Prices
from .saved_choices import checked_choices, choices_in

Data: TypeAlias = dict[str, Any]

QUESTION_SECONDS = 30
COUNT_SECONDS = 3
"""The page asks after every click, so a count that is out of reach must not hold a thread for long."""
CHEAPEST_SECONDS = 10
REPAIRS = 5
MOST_SAMPLES = 1000
LARGEST_EXACT = 2**53


def _exact(value: Value) -> Value:
    """JavaScript would round a larger integer, so it travels as text."""
    return value if isinstance(value, str) or abs(value) < LARGEST_EXACT else str(value)


def _exact_lists(values: dict[str, list[Value]]) -> dict[str, list[Value]]:
    return {name: [*map(_exact, each)] for name, each in values.items()}


def _exact_solution(solution: dict[str, Value]) -> dict[str, Value]:
    return {name: _exact(value) for name, value in solution.items()}


def _digits(count: int) -> str:
    """`str` refuses more than a few thousand."""
    return f"{Decimal(count):f}"


def _place_in_tree(problem: Problem, feature: Feature) -> Data:
    described: Data = {"abstract": True} if feature.abstract else {}
    if isinstance(description := feature.attributes.get("description"), str):
        described["description"] = description
    if feature.parent is not None and (group := feature.group):
        described["parent"] = problem.names[feature.parent]
        described["group"] = dict(
            number=group.members[0], kind=group.kind, size=len(group.members), fewest=group.fewest, most=group.most
        )
    return described


def _variables(problem: Problem, prices: Prices) -> list[Data]:
    variables = []
    for number, (name, domain) in enumerate(zip(problem.names, problem.domains, strict=True)):
        values = [problem.decode(number, code) for code in domain]
        variables.append({"name": name, "values": [*map(_exact, values)]})
        if isinstance(own := prices.get(name), dict):
            variables[-1]["prices"] = [own.get(value, 0) for value in values]
        if problem.feature_tree:
            variables[-1] |= _place_in_tree(problem, problem.feature_tree[number])
    return variables


def _explained(explanation: Explanation) -> Data:
    rules, repairs = [rule.as_dict() for rule in explanation.rules], list[list[str]]()
    with suppress(Stopped):  # The smallest are worth having, even if the next is out of reach.
        repairs.extend(islice(explanation.each_repair(), REPAIRS))
    return {"summary": str(explanation), "choices": explanation.choices, "rules": rules, "repairs": repairs}


class ConfiguratorServer:
    """A new tab starts from the choices of `configurator`. The prices are by name and value."""

    def __init__(self, configurator: Configurator, prices: Prices) -> None:
        problem = configurator.problem
        self._prices = prices
        self._model = json.dumps(
            {
                "name": os.path.basename(problem.source.rstrip(os.sep)) or "products",
                "variables": _variables(problem, prices),
                "priced": bool(prices),
                "choices": _exact_lists(configurator.choices),
            }
        )
        self._blank = configurator.copy()
        self._blank.retract(*configurator.choices)
        self._blank.timeout = QUESTION_SECONDS

    def _visitor(self, request: Data) -> Configurator:
        visitor, choices = self._blank.copy(), checked_choices(request.get("choices", {}))
        if contradiction := visitor.contradiction():
            raise Conflict(contradiction)
        try:
            if choices:
                visitor.restore(choices)
        except Conflict:
            if request.get("wanted") is not None and (name := field(request, "wanted", str)) in choices:
                values = choices.pop(name)
                visitor.restore(choices)
                visitor.choose(name, values)
            raise
        return visitor

    def _options(self, request: Data) -> Data:
        visitor = self._visitor(request)
        if request.get("compact"):
            return {"possible": (visitor.option_flags().view(np.uint8) + ord("0")).tobytes().decode()}
        return {"options": _exact_lists(visitor.options())}

    def _why(self, request: Data) -> Data:
        name = field(request, "name", str)
        explanation = self._visitor(request).why_not(name, checked_choices({name: request.get("value")})[name])
        return {"conflict": explanation and _explained(explanation)}

    def _count(self, request: Data) -> Data:
        visitor, count = self._visitor(request), None
        visitor.timeout, diagram = COUNT_SECONDS, visitor.diagram
        with suppress(Stopped, UnsupportedError):
            count = _digits(visitor.count())
        return {"count": count, "diagram": diagram}

    def _counts(self, request: Data) -> Data:
        counts = self._visitor(request).counts()
        return {"counts": {name: [*map(_digits, each.values())] for name, each in counts.items()}}

    def _sample(self, request: Data) -> Data:
        given = {"number": 1, "seed": 0, **request}
        number, seed = field(given, "number", int, 0, MOST_SAMPLES), field(given, "seed", int, 0, LARGEST_EXACT)
        return {"solutions": [*map(_exact_solution, self._visitor(request).sample(number, seed))]}

    def _cheapest(self, request: Data) -> Data:
        visitor = self._visitor(request)
        visitor.timeout = CHEAPEST_SECONDS
        result = visitor.cheapest(field(request, "prices", dict) if "prices" in request else self._prices)
        if result.solution is None:
            raise Stopped(result.stopped_by or "time")
        return {"status": result.status, "solution": _exact_solution(result.solution), "price": result.objective}

    def _read(self, request: Data) -> Data:
        problem = self._blank.problem
        allowed = problem.assumed(choices_in(request))
        named = {problem.names[each]: [problem.decode(each, code) for code in allowed[each]] for each in allowed}
        return {"choices": _exact_lists(named)}

    @staticmethod
    def _respond(question: Callable[[Data], Data], request: Data) -> web.Response:
        try:
            try:
                return web.json_response(question(request))
            except Conflict as conflict:
                return web.json_response(
                    {"error": str(conflict), "conflict": _explained(conflict.explanation)}, status=409
                )
        except Stopped:
            return web.json_response({"error": "This question takes too long. Try it after more choices."}, status=503)

    async def _answer(self, question: Callable[[Data], Data], request: web.Request) -> web.Response:
        return await asyncio.to_thread(self._respond, question, await json_object(request))

    async def _describe(self, request: web.Request) -> web.Response:
        return web.json_response(text=self._model)

    async def serve(self, listener: socket.socket, budget: Budget, announce: Callable[[str], None]) -> None:
        """Until a signal comes or the budget is spent."""
        questions = self._options, self._why, self._count, self._counts, self._sample, self._cheapest, self._read
        routes = [web.post(f"/api/{each.__name__[1:]}", partial(self._answer, each)) for each in questions]
        routes.append(web.get("/api/model", self._describe))
        site = Site(__package__, routes, self._blank.close, largest_request=2**16 + 4 * len(self._model))
        await serve(site, listener, budget, announce)
