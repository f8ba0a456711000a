"""`portfolio watch`."""

from __future__ import annotations

import socket
import sys
import threading
from importlib.util import find_spec

import click

from portfolio.solvers import UsageError

from ..inspection import network_of
from .options import Request, run_options
from .reading import load_problem
from .supervision import command_budget, exit_status


@click.command()
@run_options
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="[default: any free one]")
@click.option("--open/--no-open", "browse", default=None, help="Open a browser.  [default: on a terminal]")
def command(request: Request, port: int, browse: bool | None) -> None:
    """Watch and steer the search in a browser on this machine. Ctrl-C ends it."""
    if find_spec("aiohttp") is None:
        raise UsageError("watch needs aiohttp: install csp-portfolio[watch]")
    import asyncio
    import json
    import webbrowser

    from ..viewer.server import Viewer

    def announce(address: str) -> None:
        click.echo(json.dumps({"url": address}) if request.as_json else address)
        if not request.quiet:
            click.echo("Open this address in a browser. Ctrl-C ends the server.", err=True)
        if sys.stdout.isatty() if browse is None else browse:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise UsageError(f"cannot listen on port {port}: {error.strerror}") from None
    settings = request.settings
    budget = command_budget(settings.timeout, settings.memory)
    problem = load_problem(request.file, request.reading, budget, request.quiet)
    problem.require_no_objective("watch")
    viewer = Viewer(problem, network_of(problem, budget, settings.assume), settings)
    budget.memory = None  # From here on the limit ends a search, not the server.
    asyncio.run(viewer.serve(listener, budget, announce))
    sys.exit(exit_status(budget.reason))
