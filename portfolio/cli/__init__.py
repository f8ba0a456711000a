"""The command line: a file for each command, imported only when it runs."""

from __future__ import annotations

import gc
import os
import signal
import sys
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import click

from .overwriting import PLUGINS, guarded

COMMANDS = [
    "solve",
    "count",
    "sample",
    "compile",
    "minimal",
    "filter",
    "why",
    "features",
    "explain",
    "collect",
    "train",
    "evaluate",
    "algorithms",
    "generate",
    "convert",
    "check",
    "watch",
    "configure",
    "minizinc",
]


WITHOUT_PLUGINS = ("generate", "convert", "check", "why", "configure")


def _load_plugins(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> None:
    context.meta[PLUGINS] = given
    for plugin in given:
        from portfolio.solvers import plugins

        plugins.load(plugin)


PLUGIN_OPTION = click.Option(
    ["--plugin"],
    multiple=True,
    metavar="FILE_OR_MODULE",
    callback=_load_plugins,
    is_eager=True,
    expose_value=False,
    help="Import your own algorithms, orders or features. Repeatable.",
)


class Commands(click.Group):
    def list_commands(self, context: click.Context) -> list[str]:
        return [name for name in COMMANDS if find_spec(f".{name}", __name__)]

    def get_command(self, context: click.Context, name: str) -> click.Command | None:
        if name not in COMMANDS:
            import difflib

            nearest = difflib.get_close_matches(name, COMMANDS, n=1)
            context.fail(f"No such command {name!r}." + (f" Did you mean {nearest[0]!r}?" if nearest else ""))
        command: click.Command = import_module(f".{name}", __name__).command
        command.name = name
        if name not in WITHOUT_PLUGINS and PLUGIN_OPTION not in command.params:
            command.params.append(PLUGIN_OPTION)
        return guarded(command)

    def invoke(self, context: click.Context) -> Any:
        """Errors that are the user's to mend become one line and an exit status."""
        try:
            return super().invoke(context)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            context.exit(128 + signal.SIGPIPE)
        except KeyboardInterrupt:
            context.exit(130)
        except Exception as error:
            message, status = _explained(error)
            click.echo(f"error: {message}", err=True)
            context.exit(status)


def _explained(error: Exception) -> tuple[str, int]:
    from portfolio.models import ModelError, RunsError
    from portfolio.solvers import InputError, Stopped, UsageError, plugins

    if plugins.is_blamed(error):
        raise error
    if isinstance(error, UsageError):
        return str(error), 2
    if isinstance(error, InputError | ModelError | RunsError):
        return str(error), 1
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else str(error), 1
    if isinstance(error, Stopped):
        return f"stopped: {error.reason}", 130 if error.reason == "interrupt" else 3
    if isinstance(error, MemoryError):
        return "stopped: memory", 3
    raise error


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="csp-portfolio")
def portfolio() -> None:
    """Solve constraint satisfaction problems with an algorithm that a trained model chooses."""


def main() -> None:
    # Starting a thread for each core is a third of NumPy's import time, and nothing here multiplies matrices.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Reading makes many small objects and no garbage, and the way out needs no collection at all.
    gc.set_threshold(200_000)
    try:
        portfolio(prog_name="portfolio")
    finally:
        gc.freeze()
