"""The compiled reader of tidy formulas against the general one."""

import io
import random
import warnings

from portfolio import InputError, load
from portfolio.solvers.formats import dimacs

UNTIDY = ["0", "1 2", "c 1 name", "%", "x1 2 0", "1 0 2 0", "7 0", "1-2 0", "- 1 0", "+1 0", "1 0 c", "1\0", "1 -0"]


def read(text):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            problem = load(io.BytesIO(text))
        except InputError as error:
            return str(error)
    clauses = [(each.scope, each.line, hasattr(each, "rows") and each.rows.tolist()) for each in problem.constraints]
    return problem.names, problem.labels, clauses, [str(each.message) for each in caught]


def test_reads_as_the_general_reader_does(monkeypatch):
    texts = []
    for seed in range(300):
        draw = random.Random(seed)
        clauses = [[*draw.choices(["1", "-2", "3", "-4", "05"], k=draw.randint(1, 4)), "0"] for _ in range(4)]
        lines = [draw.choice([" ", "\t", "  "]).join(clause) for clause in clauses]
        lines.insert(draw.randrange(5), draw.choice(UNTIDY if seed % 2 else ["", " "]))
        lines = ["c 2 second", f"p cnf 5 {draw.choice([4, 4, 5])}", *lines, *[""] * draw.randrange(2)]
        texts.append(draw.choice(["\n", "\r\n"]).join(lines).encode())
    quickly = list(map(read, texts))
    monkeypatch.setattr(dimacs, "plain_clauses", lambda *_: None)
    assert quickly == list(map(read, texts))
