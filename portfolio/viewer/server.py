"""The page and its data, for a browser on this machine alone."""

from __future__ import annotations

import asyncio
import contextlib
import signal
import socket
from collections.abc import Awaitable, Callable
from importlib.resources import files
from typing import Any

from aiohttp import web

from portfolio.solvers import Budget, Network, Problem, UsageError, algorithms, resolve, variable_orders

from ..settings import Settings
from .overview import Data, overview
from .page import ASSETS
from .session import Pace, Session

HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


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


def _field(request: Data, name: str, kind: type, least: int = 0, most: int = 0) -> Any:
    value = request.get(name)
    if type(value) is not kind or (type(value) is int and not least <= value <= most):
        raise UsageError(f"{name} must be {f'an integer from {least} to {most}' if kind is int else kind.__name__}")
    return value


class Viewer:
    """Serves one problem. No request can name a file."""

    def __init__(self, problem: Problem, network: Network | None, settings: Settings) -> None:
        self._problem = problem
        self._network = network
        self._overview = {**overview(problem, network, settings), "form": _form()}
        self._hosts: set[str] = set()
        self._shown: Data = {}
        self._version = 0
        self._start(settings, Pace())

    def _start(self, settings: Settings, pace: Pace) -> None:
        self._asked, note = settings.algorithm, ""
        if settings.automatic:
            settings = settings._replace(algorithm=self._overview["automatic"])
            note = "You see the model's first choice alone. In solve, it takes turns with the others."
        self.session = Session(self._problem, self._network, settings, pace, note)

    async def _guarded(
        self, request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
    ) -> web.StreamResponse:
        """The host is checked because another site's name can be made to resolve to this machine."""
        host = request.headers.get("Host", "").lower()
        if (
            host not in self._hosts
            or request.headers.get("Origin", f"http://{host}") != f"http://{host}"
            or request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
        ):
            raise web.HTTPForbidden(text="This page answers only at the address that `portfolio watch` printed.")
        response = await handler(request)
        response.headers.update(HEADERS)
        return response

    async def _asset(self, request: web.Request) -> web.Response:
        name = request.match_info.get("name", "index.html")
        if name not in ASSETS:
            raise web.HTTPNotFound
        text = (files(__package__) / "assets" / name).read_text(encoding="utf-8")
        return web.Response(text=text, content_type=ASSETS[name])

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
        # A form on another site cannot send this type.
        if request.content_type != "application/json":
            raise web.HTTPUnsupportedMediaType
        try:
            self._obey(await request.json())
        except ValueError as error:
            return web.json_response({"error": str(error)}, status=400)
        return web.json_response({})

    def _obey(self, request: object) -> None:
        if not isinstance(request, dict):
            raise UsageError("a command is a JSON object")
        command, session = request.get("command"), self.session
        if command in ("run", "pause", "step", "finish"):
            session.order(command)
        elif command == "pace":
            delay = _field(request, "milliseconds", int, 0, 60_000) / 1000
            depth = _field(request, "depth", int, -1, 2**31)
            variable = _field(request, "variable", int, -1, len(self._overview["variables"]["names"]) - 1)
            session.set_pace(Pace(delay, depth, variable, _field(request, "wipe_out", bool)))
        elif command == "reset":
            resolve(spec := _field(request, "algorithm", str))
            search = session.settings.search._replace(order=_field(request, "order", str)).validated()
            session.close()
            self._start(session.settings._replace(algorithm=spec, search=search), session.pace)
        else:
            raise UsageError(f"there is no command {command!r}")

    async def serve(self, listener: socket.socket, budget: Budget, announce: Callable[[str], None]) -> None:
        """Until a signal comes or the budget is spent."""
        port = listener.getsockname()[1]
        self._hosts = {f"{host}:{port}".removesuffix(":80") for host in ("127.0.0.1", "localhost")}

        @web.middleware
        async def guard(request: web.Request, handler: Any) -> web.StreamResponse:
            return await self._guarded(request, handler)

        application = web.Application(middlewares=[guard], client_max_size=2**16)
        application.add_routes(
            [
                web.get("/", self._asset),
                web.get("/overview", self._describe),
                web.get("/state", self._state),
                web.post("/control", self._control),
                web.get("/{name}", self._asset),
            ]
        )
        runner = web.AppRunner(application, access_log=None, shutdown_timeout=0.3)
        await runner.setup()
        with contextlib.closing(listener):
            try:
                for number, reason in (signal.SIGINT, "interrupt"), (signal.SIGTERM, "terminate"):
                    asyncio.get_running_loop().add_signal_handler(number, budget.stop, reason)
                await web.SockSite(runner, listener).start()
                announce(f"http://127.0.0.1:{port}/")
                while not budget.spent():
                    await asyncio.sleep(0.1)
            finally:
                await runner.cleanup()
                self.session.close()
