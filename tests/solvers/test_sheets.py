"""Models and prices in CSV files and workbooks. openpyxl is the independent party for workbooks."""

import datetime
import gzip
import io
import random
import shutil
import warnings
import zipfile
from pathlib import Path

import openpyxl
import pytest
from format_samples import CONSTRAINTS, read, solution_set, xcsp3

import portfolio
from portfolio import load_prices
from portfolio.constraints import rule, table
from portfolio.solvers import InputError, InputWarning, Limits, Problem, UnsupportedError, load, write

SAMPLES = Path(__file__).parents[2] / "data/samples"
VARIABLES = 'variable,values\nengine,"petrol, diesel, plug-in hybrid"\nseats,"2, 4..5"\n'
OFFERED = {("petrol", 2), ("petrol", 4), ("diesel", 5)}


def products(source):
    return {tuple(sorted(each.items())) for each in portfolio.solutions(source)}


@pytest.fixture
def folder(tmp_path):
    def make(**sheets):
        for name, text in sheets.items():
            (tmp_path / f"{name}.csv").write_bytes(text.encode() if isinstance(text, str) else text)
        return tmp_path

    return make


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_the_car_is_the_same_in_every_form(tmp_path):
    packed = [shutil.make_archive(tmp_path / "car", kind, SAMPLES, "car") for kind in ("zip", "gztar")]
    (tmp_path / "book").write_bytes(gzip.compress((SAMPLES / "car.xlsx").read_bytes()))
    (tmp_path / "files").mkdir()
    for path in (SAMPLES / "car").iterdir():
        (tmp_path / "files" / f"{path.name}.gz").write_bytes(gzip.compress(path.read_bytes()))
    expected, prices = products(SAMPLES / "car.xml"), load_prices(load(SAMPLES / "car"), SAMPLES / "car/prices.csv")
    assert len(expected) == 130 and prices["wheels"] == {17: 300, 18: 700, 19: 1100}
    for source in (SAMPLES / "car", SAMPLES / "car.xlsx", tmp_path / "book", tmp_path / "files", *packed):
        assert products(source) == expected
        assert load_prices(load(source), source) == prices


@pytest.mark.parametrize(("name", "source"), [("car", "car/rules.csv"), ("car.xlsx", "car.xlsx[rules]")])
def test_a_rule_keeps_its_place_and_words(name, source):
    last = load(SAMPLES / name).constraints[-1]
    assert (last.source, last.line) == (f"{SAMPLES}/{source}", 4)
    assert (last.name, last.text) == ("load", "seats >= 7 -> wheels <= 17")


@pytest.mark.parametrize(
    "text",
    [
        "engine,seats\npetrol,2\npetrol,4\ndiesel,5\n",
        "engine,seats\npetrol,2|4\ndiesel,5.0",
        'engine,seats\npetrol,"{2, 4}"\ndiesel,5..5\n',
        'engine,seats\npetrol,"2\n4"\ndiesel,5\n',
        "\ufeffOffer;;\r\n;;\r\nengine ; seats;Remarks\r\npetrol;2, 4;new\r\n\r\ndiesel;5\r\n",
        "sep=|\n# A comment\nengine|seats\npetrol|2;4\ndiesel|5\n",
        "engine\tseats\npetrol\t2\npetrol\t4\ndiesel\t5\n".encode("utf-16"),
        ",engine,seats\n0,petrol,2\n1,petrol,4\n2,diesel,5\n",
    ],
)
def test_an_untidy_table_reads_like_a_clean_one(folder, text):
    assert solution_set(load(folder(offer=text) / "offer.csv")) == OFFERED
    assert solution_set(load(folder(offer=text, variables=VARIABLES))) == OFFERED


@pytest.mark.parametrize(
    "variables",
    [
        VARIABLES,
        "Name,Values\nengine,petrol,diesel,plug-in hybrid\nseats,2,4,5\n",
        "option;value;price\nengine;petrol;1\n;diesel;2\nengine;plug-in hybrid;3\nseats;2|4|5;0\n",
        "engine,seats\npetrol,2\ndiesel,4..5\nplug-in hybrid,\n",
    ],
)
def test_variables_are_declared_in_rows_or_columns(folder, variables):
    assert len(solution_set(load(folder(variables=variables)))) == 9
    forbidden = "engine,seats\nplug-in hybrid,*\ndiesel,!5\nnot diesel,5\n"
    assert solution_set(load(folder(variables=variables, conflicts=forbidden, notes="a,b\n1,"))) == OFFERED


@pytest.mark.parametrize(
    "rules",
    [
        'name,rule,remarks\nfuel,"engine in {petrol, diesel}",x\n,engine = diesel <-> seats = 5\n',
        "Rules of the car\n\nname;rule\nfuel;engine = petrol || engine = diesel\nroom;engine = diesel <-> seats = 5\n",
        'engine != "plug-in hybrid"\n# A comment\nengine = diesel <-> seats in {5, 9..12}\n',
    ],
)
def test_rules_stand_in_a_sheet_with_or_without_a_header(folder, rules):
    assert solution_set(load(folder(variables=VARIABLES, rules=rules))) == OFFERED


def test_a_column_beside_the_rules_is_not_skipped_in_silence(folder):
    with pytest.warns(InputWarning, match="rules.csv:1: cell A1: the column 'active' is not read"):
        load(folder(variables=VARIABLES, rules="active,rule\nno,seats = 2\n"))


def test_rules_may_be_lines_of_text_and_a_table_may_be_named_rules(folder):
    path = folder(variables=VARIABLES, seat_rules="engine,seats\npetrol,*\ndiesel,5\n")
    (path / "rules.txt").write_text('"engine" = "petrol" -> seats in {2, 4}\n')
    assert solution_set(load(path)) == OFFERED


def test_a_heading_may_be_in_capitals_and_a_price_may_be_a_variable(folder):
    variables = f"{VARIABLES}price,1..2\n"
    path = folder(variables=variables, offer="ENGINE,Seats\npetrol,2\n", prices="engine,price\npetrol,2\n")
    assert solution_set(load(path)) == {("petrol", 2, 2)}


def test_values_that_look_like_something_else_stay_values(folder):
    problem = load(folder(offer="code,hook\n007,not fitted\n7,hook\n1.10,#ff0000\n1.1,*\n"))
    assert {row[0] for row in solution_set(problem)} == {"007", 7, "1.10", "1.1"}
    assert {row[1] for row in solution_set(problem)} == {"not fitted", "hook", "#ff0000"}


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        (
            {"variables": VARIABLES, "a": "seats,engine\n2,petrol\n4,Diesel\n"},
            r"a.csv:3: cell B3: 'Diesel' is not in the domain of engine \(did you mean 'diesel'\?\)",
        ),
        ({"variables": VARIABLES, "a": "engine,seats\npetrol,2|3\n"}, "cell B2: '3' .* which has 2, 4, 5"),
        ({"variables": VARIABLES, "a": "engine,seats\npetrol,\n"}, r"a.csv:2: cell B2: .*write \* for any"),
        ({"variables": VARIABLES, "a": "engine,seat\npetrol,2\n"}, "a.csv:1: cell B1: .*did you mean 'seats'"),
        ({"variables": VARIABLES, "a": "engine,seats\npetrol,2,4\n"}, "cell C2: '4' is in a column that has no name"),
        ({"variables": VARIABLES, "rules": "name,rule\nr,engine = Diesel\n"}, "rules.csv:2: constraint r: 'Diesel'"),
        ({"variables": "variable;values\nsize;1,6\n"}, "cell B2: '1,6' could be one number or a list"),
        ({"variables": "variable,values\nsize,\n"}, "variables.csv:2: size has no values"),
        (
            {"a": "e,s\ndiesel,1\ndiesel,2\n", "b": "e,t\nDiesel,1\n"},
            "b.csv:2: cell A2: 'Diesel' .* in a .did you mean 'diesel'",
        ),
        ({"a": "e,s\nx,1\n", "b": "E,t\nx,1\n"}, "b.csv:1: cell A1: 'E' has another spelling in a"),
        ({"a": "e,s\nx,1\n", "forbidden": "e,s\ny,1\n"}, "forbidden.csv:2: cell A2: 'y' is not in the domain"),
        ({"a": "e,s\nx,1\ny,\uff11\n"}, "cell B3: .* another spelling"),
        ({"a": "e,s\nx,1.23457E+11\n"}, "cell B2: .* write the value out"),
        ({"a": "e,s\nfitted,1\nnot fitted,2\n"}, "cell A3: 'not fitted' could be a value or all the others"),
        ({"a": "e,s\nx,*\n"}, "no allowed row has a value of s"),
        ({"a": "e,e\nx,y\n"}, "a second column"),
        ({"a": "e,s\nx,1\ne,s\n"}, "a.csv:3: this row repeats the header"),
        ({"a": "x,1\ny,2\n"}, "is the header missing"),
        ({"a": 'e,s\nx,"' + "y" * 200_000}, "a.csv:2: not CSV"),
        ({"notes": "a,b\n"}, "there is no table"),
        ({}, "holds no CSV file"),
    ],
)
def test_a_fault_is_named_with_its_cell(folder, sheets, message):
    with pytest.raises(InputError, match=message):
        load(folder(**sheets))


def test_an_undeclared_value_that_another_table_lacks_is_reported(folder):
    path = folder(a="e,s\ndiesel,1\ndeisel,2\n", b="e,t\ndiesel,1\n")
    with pytest.warns(InputWarning, match="a.csv:3: cell A3: no product has 'deisel'.*did you mean 'diesel'"):
        load(path)


def test_lists_that_would_make_a_huge_table_become_one_predicate(folder):
    names = [f"x{number}" for number in range(8)]
    variables = "variable,values\n" + "".join(f"{name},0..999\n" for name in names)
    problem = load(folder(variables=variables, a=f"{','.join(names)}\n{'1..900,' * 7}5|7\n{'*,' * 7}0\n"))
    (constraint,) = problem.constraints
    rows = ([900] * 7 + [7], [901] * 7 + [7], [901] * 7 + [0], [1] * 8)
    assert list(map(constraint.holds, rows)) == [True, False, True, False]


def test_a_workbook_reads_as_it_is_shown():
    def merge(book):
        book["offer"].merge_cells("A1:C1")
        book["offer"].merge_cells("A3:A4")

    rows = [["Offer"], ["size", "seats", "hook", "notes"], [0.1 + 1.5, 2.0, True, datetime.date(2020, 1, 2)]]
    content = workbook(merge, offer=[*rows, [None, 4, False, "=1/0"], [], [" 2 ", "5", "true"]])
    assert solution_set(read(content)) == {("1.6", 2, "true"), ("1.6", 4, "false"), (2, 5, "true")}


@pytest.mark.parametrize(
    ("cell", "message"), [(datetime.date(2020, 2, 4), "a date"), ("=1+1", "a formula"), ("#N/A", "the error #N/A")]
)
def test_a_cell_without_a_plain_value_is_refused(cell, message):
    with pytest.raises(InputError, match=rf"\[offer\]:2: cell B2 holds {message}"):
        read(workbook(offer=[["a", "b"], [1, cell]]))


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(content := io.BytesIO(), "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_what_expands_is_measured_first():
    with pytest.raises(UnsupportedError, match="--max-size"):
        read(zipped({"a.csv": " " * 2**21}), limits=Limits(size=2**20))
    with pytest.raises(UnsupportedError, match="other than deflate"):
        read(zipped({"a.csv": "a,b\n1,2"}, zipfile.ZIP_BZIP2))
    with pytest.raises(UnsupportedError, match="--max-tuples"):
        read(zipped({"a.csv": "a,b\n1..50,1..50\n0,0"}), limits=Limits(tuples=100))
    parts = parts_of(workbook(offer=[["a", "b"], [1, 2]]))
    merged = b'</sheetData><mergeCells><mergeCell ref="A1:XFD1048576"/></mergeCells>'
    parts["xl/worksheets/sheet2.xml"] = parts["xl/worksheets/sheet2.xml"].replace(b"</sheetData>", merged)
    with pytest.raises(UnsupportedError, match="--max-items"):
        read(zipped(parts))
    with pytest.raises(UnsupportedError, match=r"save it as \.xlsx"):
        read(b"\xd0\xcf\x11\xe0" + bytes(600))


def damaged(data, generator):
    start = generator.randrange(len(data))
    pieces = [b"", b"", *(bytes([byte]) for byte in b"\"'(){}[],;*|!=<.-0\n\t\xff"), data[start // 2 :][:20]]
    return data[:start] + generator.choice(pieces) + data[start + generator.choice([0, 1, 1, 8]) :]


def damaged_samples(generator, scratch):
    book = parts_of((SAMPLES / "car.xlsx").read_bytes())
    files = {path.name: path.read_bytes() for path in sorted((SAMPLES / "car").iterdir())}
    write(load(SAMPLES / "bicycle.uvl"), scratch / "bicycle.xml", "featureide")
    wholes = [SAMPLES / "bicycle.uvl", scratch / "bicycle.xml", SAMPLES / "car.xlsx"]
    wholes.append(Path(shutil.make_archive(scratch / "car", "tar", SAMPLES, "car")))
    while True:
        yield from (damaged(path.read_bytes(), generator) for path in wholes)
        for parts in (book, files, files):
            name = generator.choice(list(parts))
            yield zipped(parts | {name: damaged(parts[name], generator)}, zipfile.ZIP_STORED)


def test_damaged_files_give_a_problem_or_a_clear_error(tmp_path):
    refused = 0
    for _, data in zip(range(210), damaged_samples(random.Random(0), tmp_path), strict=False):
        try:
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                read(data)
        except InputError as error:
            refused += 1
            assert str(error).startswith("<stream>") and "\n" not in str(error)
    assert 50 < refused < 210


SHOP = Problem({"engine": ["petrol", "diesel"], "hook": ["no", "yes"], "Radio": [0, 1]})


@pytest.mark.parametrize(
    "content",
    [
        b'{"engine": {"diesel": 1200.5}, "hook": 600, "Radio": {"1": -20.0}}',
        b"variable,value,price\nengine,diesel,1200.50\n,petrol,\nhook,true,600\nRadio,,-20\n",
        "Option;Note;Value;Price (EUR)\nengine;x;diesel;1.200,50 €\nhook;;yes;600\nRadio;;1;-20".encode("cp1252"),
        workbook(
            offer=[["a"]],
            Prices=[["Name", "Value", "Cost"], ["engine", "diesel", 1200.5], ["hook", True, 600], ["Radio", 1, -20]],
        ),
    ],
    ids=["json", "csv", "german", "workbook"],
)
def test_prices_are_read_in_any_form(content):
    prices = load_prices(SHOP, io.BytesIO(content))
    assert prices == {"engine": {"diesel": 1200.5}, "hook": {"yes": 600}, "Radio": {1: -20}}
    assert type(prices["Radio"][1]) is int


def test_features_carry_their_own_prices():
    bicycle = load(SAMPLES / "bicycle.uvl")
    assert load_prices(bicycle)["Child seat"] == {1: 110}
    assert load_prices(bicycle, SAMPLES / "bicycle.uvl") == load_prices(bicycle)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("variable,value,price\nengine,Diesel,1\n", ":2: 'Diesel' .*did you mean 'diesel'"),
        ("feature,price\nradio,1\n", ":2: there is no variable 'radio'"),
        ("feature,price\nengine,1\n", "needs a value"),
        ("feature,price\nRadio,1\nRadio,2\n", ":3: Radio = 1 already has the price 1"),
        ("feature,price\nRadio,ask\n", "cell B2: 'ask' is no price"),
        ("feature;price\nRadio;1.200\n", "a fraction or thousands"),
        ("feature,weight\nRadio,1\n", "expected a header"),
        ('{"Radio": NaN}', "must be a number"),
        ('{"Radio": 1,\n}', ":2: the JSON is malformed"),
        ("[1]", "expected an object"),
    ],
)
def test_a_wrong_price_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        load_prices(SHOP, io.BytesIO(text.encode()))


def test_every_constraint_survives_being_written_as_sheets(tmp_path):
    for number, (text, _) in enumerate(CONSTRAINTS):
        problem = read(xcsp3(text))
        path = f"{tmp_path}/{number}{'/' if number % 2 else '.xlsx'}"
        write(problem, path)
        assert solution_set(load(path)) == solution_set(problem), text


@pytest.mark.parametrize("name", ["out/", "out.xlsx"])
def test_awkward_words_stay_text(tmp_path, name):
    words = ["=1+1", "a, b", 'say "x"', "not", "notes", "1.6", "<ü>", "_x0041_", "@x"]
    domains = {"=A1": words, "notes": [-3, -2, -1, "notes"], "if": [0, 1], "0": [5]}
    rows = [(word, value) for word in words for value in (-3, "notes")][1:]
    stated = [table(["=A1", "notes"], rows).named("prices"), rule("`=A1` in {'a, b', 'not'} -> `if` * -2 < 0")]
    problem = Problem(domains, stated)
    write(problem, path := f"{tmp_path}/{name}")
    written = load(path)
    assert (written.names, solution_set(written)) == (problem.names, solution_set(problem))
    if name.endswith("xlsx"):
        sheet = openpyxl.load_workbook(path)["table.1"]
        assert [(cell.value, cell.data_type) for cell in sheet[1]] == [("=A1", "s"), ("notes", "s")]
    else:
        assert Path(path, "table.1.csv").read_text("utf-8-sig").startswith('"=""=A1""",notes\n"""=1+1""",')


def test_what_sheets_cannot_carry_is_refused_and_leaves_nothing(tmp_path):
    with pytest.raises(UnsupportedError, match="the text value '2'"):
        write(Problem({"a": ["2", "b"]}), f"{tmp_path}/out/")
    assert list(tmp_path.iterdir()) == []
    (tmp_path / "old.csv").write_text("a\n")
    with pytest.raises(InputError, match="not empty"):
        write(SHOP, tmp_path, "csv")
