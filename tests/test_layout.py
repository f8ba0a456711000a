"""Imports run one way, and cross from one top folder to another only through its front."""

import re
from pathlib import Path

import pytest

import portfolio

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "solvers": set(),
    "models": set(),
    "features": {"solvers"},
    "portfolio": {"solvers", "features", "models"},
}
IMPORT = re.compile(r"^\s*(?:from (\S+) c?import \(?\s*(\w+)|c?import (\S+))", re.MULTILINE)


def imported(path):
    """Each imported module's name, as installed."""
    package = ["portfolio", *(part for part in path.relative_to(ROOT).parent.parts if part != "portfolio")]
    for origin, first, plain in IMPORT.findall(path.read_text()):
        dots = len(origin) - len(origin.lstrip("."))
        name = ".".join([*package[: len(package) - dots + 1], origin[dots:]]).rstrip(".") if dots else origin or plain
        yield f"{name}.{first}" if name == "portfolio" and first in MAY_IMPORT else name


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_import_directions(folder):
    wrong = []
    for path in [path for pattern in ("*.py", "*.pyx", "*.pxd") for path in (ROOT / folder).rglob(pattern)]:
        for name in imported(path):
            top, part, *inner = [*name.split("."), ""]
            owner = part if part in MAY_IMPORT else "portfolio"
            uninstalled = top in MAY_IMPORT and top != "portfolio"
            crossing = top == "portfolio" and owner != folder
            if uninstalled or (crossing and (owner not in MAY_IMPORT[folder] or any(inner))):
                wrong.append((path.name, name))
    assert wrong == []


@pytest.mark.parametrize("front", [portfolio, portfolio.solvers, portfolio.features, portfolio.models])
def test_every_public_name_can_be_imported(front):
    names = {}
    exec(f"from {front.__name__} import *", names)
    assert set(front.__all__) <= set(names)
