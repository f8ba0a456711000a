"""portfolio convert"""

from __future__ import annotations

import click

from portfolio.solvers import UsageError, write

from .reading import ReadingOptions, load_problem, reading_options


@click.command("convert")
@click.argument("file")
@click.argument("target", metavar="[OUT]", required=False)
@click.option("-o", "--output", metavar="OUT", help="The file to write.  [default: standard output]")
@click.option(
    "--format",
    "--to",
    type=click.Choice(["xcsp3", "xcsp2", "cnf"], case_sensitive=False),
    help="The format to write.  [default: cnf if OUT ends in .cnf, else xcsp3]",
)
@click.option("--quiet", is_flag=True, help="Print no warnings.")
@reading_options
def command(
    file: str, target: str | None, output: str | None, format: str | None, quiet: bool, reading: ReadingOptions
) -> None:
    """Write FILE in another format, with the same solutions.

    An OUT that ends in .xz, .lzma, .bz2 or .gz is compressed.
    """
    if target and output:
        raise UsageError("the output is named twice; give either OUT or --output")
    write(load_problem(file, reading, quiet=quiet), target or output or "-", format, limits=reading.limits)
