"""`portfolio watch`."""

from __future__ import annotations

import click

from ..networks import network_of
from .options import Request, run_options
from .reading import load_problem
from .serving import listen, serve_until_stopped, serving_options
from .supervision import command_budget


@click.command()
@run_options
@serving_options
def command(request: Request, port: int, browse: bool | None) -> None:
    """Watch and steer the search in a browser on this machine. Ctrl-C ends it."""
    listener = listen("watch", port)
    from ..viewer.server import Viewer

    settings = request.settings
    budget = command_budget(settings.timeout, settings.memory)
    problem = load_problem(request.file, request.reading, budget, request.quiet)
    problem.require_no_objective("watch")
    viewer = Viewer(problem, network_of(problem, budget, settings.assume), settings)
    budget.memory = None  # From here on the limit ends a search, not the server.
    serve_until_stopped(viewer, listener, budget, browse, request.as_json, request.quiet)
