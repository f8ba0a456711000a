"""The page and its data, for a browser on this machine alone."""

from __future__ import annotations

import socket
from collections.abc import Callable

from aiohttp import web

from portfolio.solvers import Budget, Network, Problem, UsageError, algorithms, resolve, variable_orders

from ..settings import Settings
from ..web.server import Site, field, json_object, serve
from .overview import Data, overview
from .session import Pace, Session


def _form() -> Data:
    return {
        "orders": variable_orders(),
        "algorithms": [
            {
                "name": each.name,
                "family": each.family,
                "summary": each.summary,
                "options": [
                    {
                        "name": option.name,
                        "help": option.help,
                        "many": option.many,
                        "default": "" if option.default is None else str(option.default).lower(),
                        "choices": ("true", "false") if option.kind is bool else option.choices,
                    }
                    for option in each.options
                ],
            }
            for each in algorithms()
        ],
    }


class Viewer:
    """Serves one problem. No request can name a file."""

    def __init__(self, problem: Problem, network: Network | None, settings: Settings) -> None:
        self._problem = problem
        self._network = network
        self._overview = {**overview(problem, network, settings), "form": _form()}
        self._shown: Data = {}
        self._version = 0
        self._start(settings, Pace())

    def _start(self, settings: Settings, pace: Pace) -> None:
        self._asked, note = settings.algorithm, ""
        if settings.automatic:
            settings = settings._replace(algorithm=self._overview["automatic"])
            note = "You see the model's first choice alone. In solve, it takes turns with the others."
        self.session = Session(self._problem, self._network, settings, pace, note)

    async def _describe(self, request: web.Request) -> web.Response:
        return web.json_response(self._overview)

    async def _state(self, request: web.Request) -> web.Response:
        """Nothing, if the page already has the latest frame."""
        frame = self.session.look()
        if frame is not self._shown:
            self._shown, self._version = frame, self._version + 1
        if request.query.get("after") == str(self._version):
            return web.Response(status=204)
        settings = {"asked": self._asked, "order": self.session.settings.search.order, **self.session.pace._asdict()}
        return web.json_response({**frame, "version": self._version, "settings": settings})

    async def _control(self, request: web.Request) -> web.Response:
        self._obey(await json_object(request))
        return web.json_response({})

    def _obey(self, request: Data) -> None:
        command, session = request.get("command"), self.session
        if command in ("run", "pause", "step", "finish"):
            session.order(command)
        elif command == "pace":
            delay = field(request, "milliseconds", int, 0, 60_000) / 1000
            depth = field(request, "depth", int, -1, 2**31)
            variable = field(request, "variable", int, -1, len(self._overview["variables"]["names"]) - 1)
            session.set_pace(Pace(delay, depth, variable, field(request, "wipe_out", bool)))
        elif command == "reset":
            resolve(spec := field(request, "algorithm", str))
            search = session.settings.search._replace(order=field(request, "order", str)).validated()
            session.close()
            self._start(session.settings._replace(algorithm=spec, search=search), session.pace)
        else:
            raise UsageError(f"there is no command {command!r}")

    async def serve(self, listener: socket.socket, budget: Budget, announce: Callable[[str], None]) -> None:
        """Until a signal comes or the budget is spent."""
        routes = [
            web.get("/overview", self._describe),
            web.get("/state", self._state),
            web.post("/control", self._control),
        ]
        await serve(Site(__package__, routes, lambda: self.session.close()), listener, budget, announce)
