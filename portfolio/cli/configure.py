"""`portfolio configure`."""

from __future__ import annotations

import os
import threading
from typing import TYPE_CHECKING

import click

from portfolio.solvers import InputError, Problem, Stopped, UnsupportedError, UsageError

from .options import assume_option, assumptions, json_option, quiet_option, require_folder_of, timeout_option
from .reading import ReadingOptions, load_problem, plain_warnings, reading_options
from .serving import listen, serve_until_stopped, serving_options
from .supervision import command_budget

if TYPE_CHECKING:
    from ..configuration.configurator import Configurator
    from ..configuration.prices import Prices


def _price_list(problem: Problem, path: str | None, reading: ReadingOptions, quiet: bool) -> Prices:
    from portfolio.solvers import load_prices

    try:
        with plain_warnings(quiet):
            return load_prices(problem, path, limits=reading.limits)
    except InputError as error:
        if path is not None:
            raise
        if not quiet:  # An attribute of that name need not be meant as a price.
            click.echo(f"warning: {error}; the page has no prices", err=True)
        return {}


def _save_diagram(configurator: Configurator, path: str) -> None:
    try:
        configurator.save_diagram(path)
    except (UnsupportedError, OSError) as error:
        click.echo(f"warning: {path} was not written: {error}", err=True)
    except Stopped:
        pass


@click.command()
@click.argument("file")
@click.option("--prices", metavar="FILE", help="A price list.  [default: the features' attribute 'price']")
@click.option("--diagram", metavar="FILE", help="A compiled diagram to load, or to save if there is no such file.")
@assume_option
@serving_options
@timeout_option
@json_option
@quiet_option
@reading_options
def command(
    file: str,
    prices: str | None,
    diagram: str | None,
    assume: tuple[str, ...],
    port: int,
    browse: bool | None,
    timeout: float | None,
    as_json: bool,
    quiet: bool,
    reading: ReadingOptions,
) -> None:
    """Configure a product in a browser on this machine. Ctrl-C ends it."""
    listener = listen("configure", port)
    from ..configuration.configurator import Configurator
    from ..configuration.explanations import Conflict
    from ..configuration.server import ConfiguratorServer

    require_folder_of(diagram or "", "--diagram")
    budget, assumed = command_budget(timeout, None), assumptions(assume)
    problem = load_problem(file, reading, budget, quiet)
    problem = problem.with_names() if problem.labels else problem
    price_list = _price_list(problem, prices, reading, quiet)
    is_saved = diagram is not None and os.path.exists(diagram)
    configurator = Configurator(problem, diagram=diagram if diagram and is_saved else True, budget=budget)
    try:
        if assumed:
            configurator.restore(assumed)
    except Conflict as conflict:
        raise UsageError(f"--assume: {conflict}; `portfolio why` says more") from None
    if diagram and not is_saved:
        threading.Thread(target=_save_diagram, args=(configurator, diagram)).start()
    serve_until_stopped(ConfiguratorServer(configurator, price_list), listener, budget, browse, as_json, quiet)
