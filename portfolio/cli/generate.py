"""`portfolio generate`: a subcommand for each family, drawn from the catalogue."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Any

import click

from portfolio.solvers import InputError, UsageError, generate, generators, write

from .overwriting import guarded, refuse_if_input

SUFFIXES = {"xcsp3": ".xml", "xcsp2": ".xml", "cnf": ".cnf"}


class _Families(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(generators.FAMILIES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        return guarded(_command_for(generators.find_family(cmd_name)))


@click.group("generate", cls=_Families, subcommand_metavar="FAMILY [PARAMETERS]")
def command() -> None:
    """Write random or structured problems.

    `portfolio generate FAMILY --help` lists a family's parameters.
    """


def _command_for(family: generators.Family) -> click.Command:
    @click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="The first problem's seed.")
    @click.option("--count", type=click.IntRange(1), default=1, help="Write this many, with consecutive seeds.")
    @click.option("--format", type=click.Choice(list(SUFFIXES)), help="By default cnf for a .cnf file, else xcsp3.")
    @click.option("-o", "--output", default="-", metavar="FILE|FOLDER", help="By default standard output.")
    def run(seed: int, count: int, format: str | None, output: str, **parameters: Any) -> None:
        if count > 1 and not family.is_random:
            raise UsageError(f"{family.name} is not random, so --count would only repeat one problem")
        if count > 1 and output == "-":
            raise UsageError("--count needs a folder to write to: add -o FOLDER")
        into_folder = output != "-" and (count > 1 or output.endswith(os.sep) or os.path.isdir(output))
        for each in range(seed, seed + count):
            problem = generate(family.name, seed=each, **parameters)
            if into_folder:
                _make_folder(output)
                name = _file_stem(family, parameters, each) + SUFFIXES[format or "xcsp3"]
                refuse_if_input(Path(output, name))
                write(problem, Path(output, name), format)
                click.echo(Path(output, name))
            else:
                write(problem, output, format)

    options: list[click.Parameter] = [_option_for(parameter) for parameter in family.parameters.values()]
    return click.command(family.name, help=family.description, params=options)(run)


def _option_for(parameter: generators.Parameter) -> click.Option:
    name, about = parameter.name.replace("_", "-"), parameter.about
    settings: dict[str, Any] = {"required": True} if parameter.required else {"default": parameter.default}
    if parameter.kind is bool:
        name = f"{name}/--no-{name}"
    elif parameter.choices:
        settings["type"] = click.Choice(parameter.choices)
    elif parameter.kind is Path:
        settings["metavar"] = "FILE"
    else:
        settings["type"] = (click.IntRange if parameter.kind is int else click.FloatRange)(about.low, about.high)
    return click.Option([f"--{name}"], help=f"{about.help}.", show_default=True, **settings)


def _make_folder(path: str) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except FileExistsError:
        raise InputError(f"{path}: is a file, but several problems need a folder") from None
    except OSError as error:
        raise InputError(f"{path}: the folder cannot be made: {error.strerror}") from None


def _file_stem(family: generators.Family, parameters: dict[str, Any], seed: int) -> str:
    """Differs for different settings, so that the runs of a sweep can share a folder."""
    parts = [family.name]
    for name, parameter in family.parameters.items():
        value = parameters[name]
        if value == parameter.default:
            continue
        if parameter.kind is bool:
            parts.append(name if value else f"no-{name}")
        else:
            text = re.sub(r"[^\w.-]", "-", Path(value).name)[:40] if parameter.kind is Path else value
            parts.append(f"{name}-{text}")
    return "_".join([*parts, f"seed-{seed}"] if family.is_random else parts)
