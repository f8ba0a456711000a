"""Lay the sources out as they install, for import-linter. A kernel becomes a Python file of just its imports."""

import re
import shutil
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
HOMES = {"portfolio": "portfolio", **{part: f"portfolio/{part}" for part in ("solvers", "features", "models")}}
IMPORT = re.compile(r"^ *(from [\w.]+ c?import (?:\([^)]*\)|.*)|c?import [\w.]+(?: as \w+)?$)", re.MULTILINE)


def imports_of(kernel: str) -> str:
    return "".join(re.sub(r"\bcimport\b", "import", statement) + "\n" for statement in IMPORT.findall(kernel))


def lay_out(target: Path) -> None:
    shutil.rmtree(target / "portfolio", ignore_errors=True)
    for folder, home in HOMES.items():
        for path in sorted((ROOT / folder).rglob("*")):
            if path.suffix in (".py", ".pyx", ".pxd"):
                module = target / home / path.relative_to(ROOT / folder).with_suffix(".py")
                module.parent.mkdir(parents=True, exist_ok=True)
                text = path.read_text(encoding="utf-8")
                with module.open("a", encoding="utf-8") as file:
                    file.write(text if path.suffix == ".py" else imports_of(text))


if __name__ == "__main__":
    lay_out(Path(sys.argv[1]))
