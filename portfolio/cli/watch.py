"""`portfolio watch`."""

from __future__ import annotations

import click

from .options import Request, run_options, solver_option
from .reading import load_problem
from .serving import listen, serve_until_stopped, serving_options
from .supervision import command_budget


@click.command()
@run_options
@solver_option
@serving_options
def command(request: Request, port: int, browse: bool | None) -> None:
    """Watch and steer what `solve` runs, in a browser on this machine. Ctrl-C ends it."""
    listener = listen("watch", port)
    from ..viewer.overview import network_to_show
    from ..viewer.server import Viewer

    settings = request.settings
    budget = command_budget(settings.timeout, settings.memory)
    problem = load_problem(request.file, request.reading, budget, request.quiet)
    viewer = Viewer(problem, network_to_show(problem, settings, budget), settings)
    budget.memory = None  # From here on the limit ends a search, not the server.
    serve_until_stopped(viewer, listener, budget, browse, request.as_json, request.quiet)
