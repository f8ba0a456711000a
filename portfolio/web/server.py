"""A page and its routes, for a browser on this machine alone. No request can name a file."""

from __future__ import annotations

import asyncio
import contextlib
import signal
import socket
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

from portfolio.solvers import Budget, UsageError

from .files import TYPES, page_files

HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Site(NamedTuple):
    package: str
    """Its `assets` hold the page."""
    routes: Sequence[web.RouteDef]
    close: Callable[[], None]
    largest_request: int = 2**16


async def json_object(request: web.Request) -> dict[str, Any]:
    # A form on another site cannot send this type.
    if request.content_type != "application/json":
        raise web.HTTPUnsupportedMediaType
    try:
        body = await request.json()
    except (ValueError, LookupError, RecursionError) as error:
        raise UsageError(f"the request is not JSON: {error}") from None
    if not isinstance(body, dict):
        raise UsageError("a request is a JSON object")
    return body


def field(request: Mapping[str, object], name: str, kind: type, least: int = 0, most: int = 0) -> Any:
    value = request.get(name)
    if type(value) is not kind or (type(value) is int and not least <= value <= most):
        raise UsageError(f"{name} must be {f'an integer from {least} to {most}' if kind is int else kind.__name__}")
    return value


def _guard(port: int) -> Middleware:
    hosts = {f"{host}:{port}".removesuffix(":80") for host in ("127.0.0.1", "localhost")}

    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        """The host is checked because another site's name can be made to resolve to this machine."""
        host = request.headers.get("Host", "").lower()
        if (
            host not in hosts
            or request.headers.get("Origin", f"http://{host}") != f"http://{host}"
            or request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
        ):
            raise web.HTTPForbidden(text="This page answers only at the address that `portfolio` printed.")
        try:
            response = await handler(request)
        except ValueError as error:
            response = web.json_response({"error": str(error)}, status=400)
        response.headers.update(HEADERS)
        return response

    return guard


async def serve(site: Site, listener: socket.socket, budget: Budget, announce: Callable[[str], None]) -> None:
    """Until a signal comes or the budget is spent."""
    port, texts = listener.getsockname()[1], page_files(site.package)

    async def file(request: web.Request) -> web.Response:
        name = request.match_info.get("name", "index.html")
        if name not in texts:
            raise web.HTTPNotFound
        return web.Response(text=texts[name], content_type=TYPES[name.rpartition(".")[2]])

    application = web.Application(middlewares=[_guard(port)], client_max_size=site.largest_request)
    application.add_routes([web.get("/", file), *site.routes, web.get("/{name}", file)])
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
            site.close()
