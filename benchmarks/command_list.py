"""Print the manual's page of commands. It reads the options' attributes, since click's wording varies by version."""

import inspect
import re
from collections import defaultdict
from collections.abc import Iterable

import click

from portfolio.cli import COMMANDS, portfolio

HEADING = """# Commands

`make docs` writes this page from the commands' own help. [Command line](command-line.md) describes what they print.
"""


def prose(text: str) -> str:
    """Help is plain text, in which Markdown would take `<` for a tag and `--` is best set as code."""
    return re.sub(r"(`[^`]*`)|(<\w+>|--[a-z][a-z-]*)", lambda found: found[1] or f"`{found[2]}`", text)


def table(header: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> list[str]:
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in (header, *rows)]
    return [lines[0], "|---" * len(header) + "|", *lines[1:], ""]


def _row(option: click.Option) -> tuple[str, str, str]:
    names = ", ".join(sorted(option.opts, key=len) + option.secondary_opts)
    choices = "|".join(option.type.choices) if isinstance(option.type, click.Choice) else ""
    value = "" if option.is_flag else f" {option.metavar or choices or option.type.name.upper()}"
    meaning, _, default = (option.help or "").partition("[default: ")
    default = str(option.default) if option.show_default else default.removesuffix("]")
    return f"`{names}{value}`", "required" if option.required else default, prose(meaning.strip())


def _usage(command: click.Command) -> list[str]:
    if isinstance(command, click.Group):
        return [command.subcommand_metavar]
    words = []
    for argument in command.params:
        if isinstance(argument, click.Argument) and argument.metavar != "":
            name = str(argument.name).upper()
            words.append(argument.metavar or (name if argument.required else f"[{name}]"))
    return words


def page() -> str:
    lines = [HEADING, " · ".join(f"[`{name}`](#{name})" for name in COMMANDS), ""]
    first_with: dict[tuple[str, ...], str] = {}
    for name in COMMANDS:
        command = portfolio.get_command(click.Context(portfolio), name)
        assert command is not None
        usage = " ".join(["portfolio", name, *_usage(command)])
        lines += [f"## `{name}`", "", f"`{usage}`", "", prose(inspect.cleandoc(command.help or "")), ""]
        own, shared = [], defaultdict(list)
        for option in command.params:
            if isinstance(option, click.Option) and not option.hidden:
                if (home := first_with.setdefault(_row(option), name)) == name:
                    own.append(_row(option))
                else:
                    shared[home].append(f"`{max(option.opts, key=len)}`")
        if own:
            lines += table(("option", "default", "meaning"), own)
        for home, options in shared.items():
            lines += [f"As for [`{home}`](#{home}): {', '.join(options)}.", ""]
    return "\n".join(lines).rstrip()


if __name__ == "__main__":
    print(page())
