"""The `generate` command writes what the library makes."""

import pytest
from click.testing import CliRunner

from portfolio import InputError, UsageError, count, generate, load
from portfolio.cli.generate import command
from portfolio.solvers.generators import FAMILIES

SMALL = {
    "model-b": {"variables": 8, "values": 3, "satisfiable": True},
    "wide-tables": {"variables": 7, "values": 3, "arity": 5, "tuples": 100},
    "planted-tree": {"clusters": 2, "size": 5, "constraints": 6},
    "configuration": {"variables": 10},
    "parity": {"length": 4, "satisfiable": True},
    "k-sat": {"variables": 12, "ratio": 2.5},
    "colouring": {"vertices": 8, "degree": 3},
    "queen-colouring": {},
    "pigeonhole": {"pigeons": 3, "holes": 4},
    "quasigroup-completion": {"order": 5, "method": "holes"},
    "quasigroup-existence": {"order": 5},
    "small-world": {"order": 4, "change": "delete"},
    "all-interval": {"size": 6},
    "golomb": {"marks": 4, "model": "double"},
    "golomb-2d": {"marks": 3},
    "crossword": {"words": "words.txt", "rows": 2, "columns": 2},
    "sliding-window": {"windows": 7, "arity": 3, "satisfiable": True},
    "join": {"variables": 6, "arity": 4, "rows": 5, "dangling": 20},
    "tseitin": {"vertices": 4, "satisfiable": True},
    "linear-equations": {"variables": 8, "equations": 6, "modulus": 3, "satisfiable": True},
    "decoding": {"length": 6, "errors": 2},
    "factoring": {"number": 35},
    "cipher": {"boxes": 2},
    "automata": {"bits": 3, "length": 5, "satisfiable": True},
    "life": {"size": 4, "satisfiable": True},
    "texture": {"size": 4, "sample": 4},
    "robots": {"size": 3, "walls": 0.1, "steps": 4},
    "nonogram": {"size": 5},
    "minesweeper": {"size": 5},
    "langford": {"numbers": 4},
    "knapsack": {"items": 5, "capacity": 12},
    "ramsey": {"vertices": 5, "clique": 3},
    "subgraph": {"pattern": 4, "target": 8},
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run(*arguments):
    result = CliRunner().invoke(command, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize("family", FAMILIES)
def test_the_file_has_the_solutions_of_the_problem(family, folder):
    (folder / "words.txt").write_text("at\nno\nan\nto\nso\nas\n")
    options = [f"--{name}" if value is True else f"--{name}={value}" for name, value in SMALL[family].items()]
    run(family, *options, "--seed=3", "-o", "out.xml")
    written, made = load("out.xml"), generate(family, seed=3, **SMALL[family])
    assert dict(zip(written.names, written.domains, strict=True)) == dict(zip(made.names, made.domains, strict=True))
    assert count(written, algorithm="ct") == count(made, algorithm="ct") > 0
    assert all(f"--{name.replace('_', '-')}" in run(family, "--help") for name in FAMILIES[family].parameters)


def test_a_sweep_shares_a_folder(folder):
    listed = run("parity", "--length=3", "--seed=5", "--count=2", "-o", "new/sweep").split()
    run("parity", "--satisfiable", "-o", "new/sweep")
    assert listed == ["new/sweep/parity_length-3_seed-5.xml", "new/sweep/parity_length-3_seed-6.xml"]
    assert (folder / "new/sweep/parity_satisfiable_seed-0.xml").exists()
    assert (folder / listed[1]).read_text() == run("parity", "--length=3", "--seed=6")


def test_clauses_go_to_dimacs():
    assert "p cnf 10 20\n" in run("k-sat", "--variables=10", "--ratio=2", "--format=cnf")


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ("golom", UsageError, "did you mean 'golomb'"),
        ("parity --count 2", UsageError, "add -o FOLDER"),
        ("golomb --count 2 -o out", UsageError, "not random"),
        ("parity --count 2 -o taken", InputError, "taken: is a file"),
        ("model-b --variables 2 --arity 3 -o taken", UsageError, "cannot exceed"),
        ("crossword --words missing -o out/", InputError, "missing: No such file"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(arguments, error, message, folder):
    (folder / "taken").write_text("mine")
    with pytest.raises(error, match=message):
        run(*arguments.split())
    assert [(path.name, path.read_text()) for path in folder.iterdir()] == [("taken", "mine")]
