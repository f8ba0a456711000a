"""The files of a page."""

from __future__ import annotations

from importlib.resources import files

TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}


def page_files(package: str) -> dict[str, str]:
    """By name, the texts in the package's `assets` and the shared ones."""
    found = [file for each in (__package__, package) for file in (files(each) / "assets").iterdir()]
    return {file.name: file.read_text(encoding="utf-8") for file in found if file.name.rpartition(".")[2] in TYPES}
