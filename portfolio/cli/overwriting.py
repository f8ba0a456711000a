"""No output of any command replaces one of its inputs."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeAlias

import click

if TYPE_CHECKING:
    from pathlib import Path

Name: TypeAlias = str | os.PathLike[str]

OUTPUTS = ("output", "report", "target")
"""The parameters that name what a command writes. Its other arguments, and its options that take a FILE, are inputs."""

PLUGINS = "portfolio.plugins"
"""The key, in the context's `meta`, of the files and modules that `--plugin` has named."""


def _files(name: Name) -> list[Name]:
    """Of a folder, those that hold runs, since a model or a report may well be kept beside them; or else its sheets."""
    if not os.path.isdir(name):
        return [name]
    kept = [file for file in os.listdir(name) if file in ("description.txt", "journal.jsonl") or file.endswith(".arff")]
    if kept:
        return [os.path.join(name, file) for file in kept]
    from portfolio.solvers import sheet_files

    return [*sheet_files(name)]


def _identities(name: Name) -> Iterator[tuple[int, int]]:
    """Links of both kinds lead to the same identity. Writing to a device or a pipe destroys nothing."""
    for file in ["/dev/stdin"] if name == "-" else _files(name):
        with suppress(OSError, ValueError):
            if os.path.isfile(file):
                status = os.stat(file)
                yield status.st_dev, status.st_ino


def _each(given: Any) -> list[Name]:
    return [each for each in (given if isinstance(given, tuple) else [given]) if isinstance(each, str | os.PathLike)]


def _inputs(context: click.Context) -> Iterator[Name]:
    import shlex

    for parameter in context.command.params:
        if parameter.name not in OUTPUTS and (isinstance(parameter, click.Argument) or parameter.metavar == "FILE"):
            yield from _each(context.params.get(parameter.name or ""))
    for plugin in context.meta.get(PLUGINS, ()):
        yield getattr(sys.modules.get(plugin), "__file__", None) or plugin
    for solver in context.params.get("solvers") or ():
        with suppress(ValueError):
            yield from shlex.split(solver.partition("=")[2])


def refuse_if_input(output: Name, *inputs: Name | None) -> None:
    """The running command's inputs count, beside those given."""
    written = set() if output == "-" else set(_identities(output))
    if not written:
        return
    context = click.get_current_context(silent=True)
    for source in (*filter(None, inputs), *(_inputs(context) if context else ())):
        if written.intersection(_identities(source)):
            raise click.UsageError(f"{output} is an input, and would be overwritten")


def refuse_overwriting(output: Path, *inputs: Path | None) -> None:
    """For an output that must be a file."""
    if output.is_dir():
        raise click.UsageError(f"{output} is a folder; name a file to write")
    refuse_if_input(output, *inputs)


def guarded(command: click.Command) -> click.Command:
    """Check the outputs before the work starts, so that a slip costs neither the data nor the wait."""
    callback = command.callback
    if callback is None or callback.__module__ == __name__:
        return command

    def checked(**given: Any) -> Any:
        for name in OUTPUTS:
            for output in _each(given.get(name)):
                refuse_if_input(output)
        return callback(**given)

    command.callback = checked
    return command
