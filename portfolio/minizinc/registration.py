"""The configuration file by which MiniZinc finds this installation."""

from __future__ import annotations

import hashlib
import json
import os
import shlex
import sys
from importlib.metadata import version
from pathlib import Path

LIBRARY = Path(__file__).with_name("library")


def _configuration(launcher: Path) -> dict[str, object]:
    return {
        "id": "org.csp-portfolio.portfolio",
        "name": "portfolio",
        "description": "A constraint solver that chooses its own algorithm",
        "version": version("csp-portfolio"),
        "executable": str(launcher),
        "mznlib": str(LIBRARY),
        "tags": ["cp", "int"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t", "-v"],
        "extraFlags": [
            ["--algorithm", "An algorithm that `portfolio algorithms` lists", "string", "auto"],
            ["--memory", "Stop past this much memory, such as 2G", "string", ""],
        ],
        "supportsFzn": True,
        "needsSolns2Out": True,
    }


def _replace(path: Path, text: str, mode: int) -> Path:
    """A MiniZinc that runs meanwhile sees the old file or the new, never a part."""
    draft = path.with_name(f"{path.name}.{os.getpid()}")
    draft.write_text(text, encoding="utf-8")
    draft.chmod(mode)
    return draft.replace(path)


def _write(folder: Path) -> Path:
    """MiniZinc follows links, so if it started Python itself, that would leave its virtual environment."""
    folder.mkdir(parents=True, exist_ok=True)
    # Without -P, a portfolio.py beside the user's model would run in our place.
    script = f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -P -m portfolio minizinc "$@"\n'
    launcher = _replace(folder.absolute() / "fzn-portfolio", script, 0o755)
    text = json.dumps(_configuration(launcher), indent=2, ensure_ascii=False)
    return _replace(folder / "portfolio.msc", f"{text}\n", 0o644)


def install() -> Path:
    """The file that now registers it for this user."""
    return _write(Path.home() / ".minizinc" / "solvers")


def solver_path() -> Path:
    """A folder for `MZN_SOLVER_PATH`. Each installation has its own, since the file names the interpreter."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    mark = hashlib.sha256(os.fsencode(f"{sys.executable} {LIBRARY}")).hexdigest()[:12]
    return _write(cache / "csp-portfolio" / f"minizinc-{mark}").parent
