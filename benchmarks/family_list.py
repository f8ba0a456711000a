"""Print the manual's page of generators."""

from command_list import prose, table

from portfolio.solvers import generators

HEADING = """# Generators

`make docs` writes this page. `portfolio generate FAMILY` takes a family's parameters as options, and
`portfolio.generate(family, seed=0, ...)` as keyword arguments, with `_` for `-`. [Generating problems](generating.md)
has what they share.
"""


def _row(parameter: generators.Parameter) -> tuple[str, str, str, str]:
    values = ", ".join(parameter.choices)
    if parameter.kind in (int, float):
        values = f"{parameter.about.low:,} to {parameter.about.high:,}"
    default = "required" if parameter.required else "" if parameter.default is None else str(parameter.default).lower()
    return f"`{parameter.name.replace('_', '-')}`", default, values, f"{parameter.about.help}."


def page() -> str:
    lines = [HEADING]
    for name, family in generators.FAMILIES.items():
        lines += [f"## `{name}`", "", prose(family.description), ""]
        lines += table(("parameter", "default", "values", "meaning"), map(_row, family.parameters.values()))
    return "\n".join(lines).rstrip()


if __name__ == "__main__":
    print(page())
