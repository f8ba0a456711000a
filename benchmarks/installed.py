"""Install a wheel, an sdist or a git URL in a fresh environment outside the checkout, and check that it works there.

python benchmarks/installed.py dist/*.whl dist/*.tar.gz "git+file://$PWD"
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
HOMES = {"portfolio": ".", "solvers": "solvers", "features": "features", "models": "models"}
EXTRAS = "configure,cpmpy,pycsp3"

OPTIMISE = """
import portfolio
from portfolio.constraints import maximize, predicate
profit = maximize({"x": 2, "y": 3})
problem = portfolio.Problem({"x": range(9), "y": range(9)}, [predicate("le(add(x,y),9)")], objective=profit)
for algorithm in ("auto", "cdcl", "cp-sat", "sat"):
    result = portfolio.solve(problem, algorithm=algorithm)
    assert (result.status, result.objective) == ("OPTIMAL", 26), result
"""
CONFIGURE = """
import portfolio, portfolio.configuration.server
car = portfolio.Configurator("samples/car.xml")
assert car.count() == 130
car.choose("towbar", "yes")
assert car.options()["body"] == ["estate", "van"]
assert car.why_not("body", "coupe").rules
"""
CPMPY = """
import cpmpy, portfolio.cpmpy
assert cpmpy.Model(cpmpy.Circuit(cpmpy.intvar(0, 3, shape=4))).solveAll(solver="portfolio") == 6
"""
PYCSP3 = """
from pycsp3 import *
from portfolio.pycsp3 import solve
x = VarArray(size=3, dom=range(3))
satisfy(AllDifferent(x))
assert solve(sols=ALL) is SAT and n_solutions() == 6
"""
MINIZINC = """
include "alldifferent.mzn";
array [1..3] of var 1..5: x;
constraint alldifferent(x);
solve maximize sum(x);
output ["total \\(sum(x))"];
"""


class Failed(Exception):
    pass


class Installation:
    """Its commands run in a folder of their own, which is also their home, so nothing of the user's is touched."""

    def __init__(self, python: Path, folder: Path) -> None:
        self.python, self.folder = python, folder
        shutil.copytree(ROOT / "data/samples", folder / "samples")
        hidden = ("PYTHONPATH", "MZN_SOLVER_PATH", "XDG_CACHE_HOME")
        self.environment = {name: value for name, value in os.environ.items() if name not in hidden}
        self.environment["HOME"] = str(folder)

    def run(self, *words: str | Path) -> str:
        ended = subprocess.run(words, cwd=self.folder, env=self.environment, capture_output=True, text=True)
        if ended.returncode:
            raise Failed(ended.stdout + ended.stderr)
        return ended.stdout

    def script(self, code: str) -> str:
        (self.folder / "script.py").write_text(code)
        return self.run(self.python, "script.py")

    def command(self, *words: str) -> str:
        return self.run(self.python.with_name("portfolio"), *words)

    def is_whole(self) -> None:
        package = Path(self.script("import portfolio; print(portfolio.__path__[0])").strip())
        if package.is_relative_to(ROOT / "portfolio"):
            raise Failed(f"the package is the checkout's own, {package}")
        missing = []
        for part, home in HOMES.items():
            for path in (ROOT / part).rglob("*.*"):
                there = package / home / path.relative_to(ROOT / part)
                if path.suffix == ".pyx":
                    found = any(there.parent.glob(f"{path.stem}.*so"))
                else:
                    # A stub at the top stands for a folder that the checkout keeps elsewhere.
                    found = there.exists() or path.suffix in (".pxd", ".pyc", ".so") or path.stem in HOMES
                missing += [] if found else [str(path.relative_to(ROOT))]
        if missing:
            raise Failed(f"it lacks {', '.join(missing)}")

    def solves(self) -> None:
        (self.folder / "answer.txt").write_text(self.command("solve", "samples/car.xml"))
        self.command("check", "samples/car.xml", "answer.txt")

    def registers(self) -> str | None:
        self.command("minizinc", "--install")
        (entry,) = (self.folder / ".minizinc/solvers").glob("*.msc")
        if not any(Path(json.loads(entry.read_text())["mznlib"]).glob("*.mzn")):
            raise Failed("the registered library is empty")
        if shutil.which("minizinc") is None:
            return "but there is no minizinc on PATH to run it"
        (self.folder / "model.mzn").write_text(MINIZINC)
        printed = self.run("minizinc", "--solver", "portfolio", "model.mzn")
        if printed.split()[-4:] != ["total", "12", "-" * 10, "=" * 10]:
            raise Failed(printed)
        return None

    def works(self) -> bool:
        checks = {
            "has every file": self.is_whole,
            "solves": self.solves,
            "optimises": lambda: self.script(OPTIMISE),
            "configures": lambda: self.script(CONFIGURE),
            "registers with MiniZinc": self.registers,
            "serves CPMpy": lambda: self.script(CPMPY),
            "serves PyCSP3": lambda: self.script(PYCSP3),
        }
        passed = True
        for name, check in checks.items():
            try:
                print(f"  ok      {name} {check() or ''}".rstrip(), flush=True)
            except Failed as failure:
                print(f"  FAILED  {name}: {failure}", flush=True)
                passed = False
        return passed


def install(source: str, folder: Path) -> Path:
    """The interpreter of a new environment that has it."""
    address = Path(source).resolve() if Path(source).exists() else source
    python, began = folder / "environment/bin/python", time.monotonic()
    subprocess.run([sys.executable, "-m", "venv", folder / "environment"], check=True)
    subprocess.run([python, "-m", "pip", "install", "-q", address], check=True)
    print(f"{source}: installed in {time.monotonic() - began:.0f} s", flush=True)
    subprocess.run([python, "-m", "pip", "install", "-q", f"csp-portfolio[{EXTRAS}]"], check=True)
    return python


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sources", nargs="*", help="wheels, sdists or git URLs")
    parser.add_argument("--here", action="store_true", help="check what this interpreter already has")
    arguments = parser.parse_args()
    if bool(arguments.sources) == arguments.here:
        parser.error("give either sources or --here")
    passed = True
    for source in arguments.sources or [None]:
        with tempfile.TemporaryDirectory() as folder:
            python = Path(sys.executable) if source is None else install(source, Path(folder))
            passed &= Installation(python, Path(folder)).works()
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
