import json
from pathlib import Path

import pytest
from click.testing import CliRunner
from format_samples import SAMPLES, read, solution_set

from portfolio.cli import check, convert
from portfolio.cli import portfolio as cli
from portfolio.solvers import UnsupportedError, load


@pytest.fixture
def formula(tmp_path):
    path = tmp_path / "formula.cnf"
    path.write_text(SAMPLES["cnf"])
    return str(path)


def test_check_accepts_a_solution(formula):
    result = CliRunner().invoke(check.command, [formula, "-"], input="s SATISFIABLE\nv 1 2\nv -3 4 0\n")
    assert (result.exit_code, result.stdout) == (0, "OK: the solution satisfies all 3 constraints\n")


def test_check_names_what_a_wrong_solution_violates(formula):
    result = CliRunner().invoke(check.command, [formula, "-", "--json"], input="v 1 2 3 4 0\nv -1 2 3 4 0\n")
    assert result.exit_code == 1
    assert json.loads(result.stdout)["violations"] == [f"solution 2: {formula}:3: constraint #1 is violated"]


def test_check_alone_reads_the_file_and_warns_on_standard_error():
    result = CliRunner().invoke(check.command, ["-"], input=SAMPLES["cnf"].replace("4 3", "4 8"))
    assert result.stdout.startswith("<stdin> is well formed: 4 variables, 3 constraints")
    assert result.stderr.startswith("warning: <stdin>:2: the header's number of clauses says 8")


def test_limits_are_options(formula):
    assert isinstance(CliRunner().invoke(check.command, [formula, "--max-variables", "3"]).exception, UnsupportedError)
    assert CliRunner().invoke(check.command, [formula, "--max-size", "1.5k"]).exit_code == 0
    assert CliRunner().invoke(check.command, [formula, "--max-size", "lots"]).exit_code == 2


def test_convert_keeps_the_solutions(formula, tmp_path):
    printed = CliRunner().invoke(convert.command, [formula]).stdout
    CliRunner().invoke(convert.command, [formula, "-o", str(tmp_path / "out.xml.gz"), "--format", "xcsp2"])
    first, second = read(printed), load(tmp_path / "out.xml.gz")
    assert (first.format, second.format) == ("xcsp3", "xcsp2")
    assert solution_set(first) == solution_set(second) == solution_set(load(formula))


@pytest.mark.parametrize("name", ["car", "car.xlsx", "bicycle.uvl"])
def test_the_commands_take_sheets_and_feature_models(name, tmp_path):
    path = str(Path(__file__).parents[2] / "data/samples" / name)

    def run(*words, input=None):
        result = CliRunner().invoke(cli, [words[0], path, *words[1:]], input=input)
        assert result.exit_code == 0, result.output
        return result.stdout

    assert run("check", "-", input=run("solve")).startswith("OK")
    for command in ("minimal", "filter", "features", "explain"):
        assert run(command)
    run("convert", "-o", f"{tmp_path}/out/")
    written = CliRunner().invoke(cli, ["count", f"{tmp_path}/out", "-q"]).stdout
    assert written == run("count", "-q") == f"s SATISFIABLE\ncount {158 if 'uvl' in name else 130}\n"
    refused = CliRunner().invoke(cli, ["convert", f"{tmp_path}/out", "-o", f"{tmp_path}/out/variables.csv"])
    assert "would be overwritten" in refused.stderr
