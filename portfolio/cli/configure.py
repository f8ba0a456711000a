"""`portfolio configure`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from portfolio.solvers import InputError, Problem, UsageError

from .count_options import circuit_option
from .options import assume_option, assumptions, json_option, quiet_option, timeout_option
from .reading import ReadingOptions, load_problem, plain_warnings, reading_options
from .serving import listen, serve_until_stopped, serving_options
from .supervision import command_budget

if TYPE_CHECKING:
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


@click.command()
@click.argument("file")
@click.option("--prices", metavar="FILE", help="A price list.  [default: the features' attribute 'price']")
@circuit_option
@assume_option
@serving_options
@timeout_option
@json_option
@quiet_option
@reading_options
def command(
    file: str,
    prices: str | None,
    circuit: str | None,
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

    budget, assumed = command_budget(timeout, None), assumptions(assume)
    problem = load_problem(file, reading, budget, quiet)
    problem = problem.with_names() if problem.labels else problem
    price_list = _price_list(problem, prices, reading, quiet)
    configurator = Configurator(problem, circuit=circuit, budget=budget)
    try:
        if assumed:
            configurator.restore(assumed)
    except Conflict as conflict:
        raise UsageError(f"--assume: {conflict}; `portfolio why` says more") from None
    serve_until_stopped(ConfiguratorServer(configurator, price_list), listener, budget, browse, as_json, quiet)
