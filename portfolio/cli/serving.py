"""What `watch` and `configure` do alike: listen on this machine, print the address, and serve."""

from __future__ import annotations

import json
import socket
import sys
import threading
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any, NoReturn, Protocol

import click

from portfolio.solvers import Budget, UsageError

from .supervision import exit_status


class Server(Protocol):
    async def serve(self, listener: socket.socket, budget: Budget, announce: Callable[[str], None]) -> None: ...


def serving_options(command: Callable[..., Any]) -> Callable[..., Any]:
    port = click.option(
        "--port",
        type=click.IntRange(0, 65535),
        default=0,
        metavar="N",
        help="The port on 127.0.0.1.  [default: any free one]",
    )
    browse = click.option("--open/--no-open", "browse", default=None, help="Open a browser.  [default: on a terminal]")
    return port(browse(command))


def listen(command: str, port: int) -> socket.socket:
    """Called first, so that a slip does not cost the wait for a large problem."""
    if find_spec("aiohttp") is None:
        raise UsageError(f"{command} needs aiohttp: install csp-portfolio[{command}]")
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise UsageError(f"cannot listen on port {port}: {error.strerror}") from None


def serve_until_stopped(
    server: Server, listener: socket.socket, budget: Budget, browse: bool | None, as_json: bool, quiet: bool
) -> NoReturn:
    import asyncio
    import webbrowser

    def announce(address: str) -> None:
        click.echo(json.dumps({"url": address}) if as_json else address)
        if not quiet:
            click.echo("Open this address in a browser. Ctrl-C ends the server.", err=True)
        if sys.stdout.isatty() if browse is None else browse:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    asyncio.run(server.serve(listener, budget, announce))
    sys.exit(exit_status(budget.reason))
