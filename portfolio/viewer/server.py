"""The page and its data, for a browser on this machine alone."""

from __future__ import annotations

import socket
from collections.abc import Callable

from aiohttp import web

from portfolio.solvers import Budget, Network, Problem, UsageError, resolve

from ..settings import Settings
from ..web.server import Site, field, json_object, serve
from .form import form, remarks
from .overview import Data, overview
from .session import Pace, Session

MOST_RUNS = 5
COMPARED = ("phase", "status", "stopped_by", "seconds", "counts", "profile", "listing")


class Viewer:
    """Serves one problem. No request can name a file. All tabs share the run and its breakpoints."""

    def __init__(self, problem: Problem, network: Network | None, settings: Settings) -> None:
        self._problem = problem
        self._network = network
        self._remarks = remarks(settings, problem)
        self._overview = {**overview(problem, network, settings), "form": form()}
        self._earlier: list[Data] = []
        self._shown: Data = {}
        self._version = self._runs = 0
        self.session = self._session(settings, Pace())

    def _session(self, settings: Settings, pace: Pace) -> Session:
        note = "A watched run uses one core." if settings.jobs > 1 else ""
        return Session(self._problem, self._network, settings, pace, note)

    def _settings(self) -> Data:
        settings = self.session.settings
        chosen = {"run": self._runs, "asked": settings.algorithm, "order": settings.search.order}
        return chosen | self.session.pace._asdict()

    async def _describe(self, request: web.Request) -> web.Response:
        return web.json_response(self._overview)

    async def _state(self, request: web.Request) -> web.Response:
        """Nothing, if the page already has the latest frame."""
        frame = self.session.look()
        if frame is not self._shown:
            self._shown, self._version = frame, self._version + 1
        if request.query.get("after") == str(self._version):
            return web.Response(status=204)
        around = {"settings": self._settings(), "remarks": self._remarks, "earlier": self._earlier}
        return web.json_response({**frame, **around, "version": self._version})

    async def _control(self, request: web.Request) -> web.Response:
        self._obey(await json_object(request))
        return web.json_response({})

    def _obey(self, request: Data) -> None:
        command = request.get("command")
        if command in ("run", "pause", "step", "finish"):
            self.session.order(command)
        elif command == "pace":
            self._set_pace(request)
        elif command == "reset":
            self._reset(field(request, "algorithm", str), field(request, "order", str))
        else:
            raise UsageError(f"there is no command {command!r}")

    def _set_pace(self, request: Data) -> None:
        """What the request leaves out stays, so that one tab does not undo another's breakpoints."""
        most = {"milliseconds": 60_000, "depth": 2**31, "variable": len(self._overview["variables"]["names"]) - 1}
        given: Data = {name: field(request, name, bool) for name in ("wipe_out", "better") if name in request}
        for name in most.keys() & request.keys():
            given[name] = field(request, name, int, 0 if name == "milliseconds" else -1, most[name])
        if not given:
            raise UsageError("pace needs one of milliseconds, depth, variable, wipe_out and better")
        if "milliseconds" in given:
            given["delay"] = given.pop("milliseconds") / 1000
        self.session.set_pace(self.session.pace._replace(**given))
        self._shown = {}

    def _reset(self, spec: str, order: str) -> None:
        """A refused choice leaves the run as it is."""
        resolve(spec)
        old = self.session
        settings = old.settings._replace(algorithm=spec, search=old.settings.search._replace(order=order).validated())
        said, frame, described = remarks(settings, self._problem), old.frame, self._settings()
        self.session, self._remarks = self._session(settings, old.pace), said
        self._runs += 1
        old.close()
        if frame.get("seconds"):
            run = {name: frame[name] for name in COMPARED} | {"settings": described, "progress": frame["progress"][-1:]}
            self._earlier = [*self._earlier, run][-MOST_RUNS:]

    async def serve(self, listener: socket.socket, budget: Budget, announce: Callable[[str], None]) -> None:
        """Until a signal comes or the budget is spent."""
        routes = [
            web.get("/overview", self._describe),
            web.get("/state", self._state),
            web.post("/control", self._control),
        ]
        await serve(Site(__package__, routes, lambda: self.session.close()), listener, budget, announce)
