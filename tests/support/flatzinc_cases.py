"""Random FlatZinc of the standard predicates, with a meaning of each that owes nothing to the reader."""

import itertools
import math
import operator
import random
from typing import NamedTuple


def quotient(a, b):
    return math.trunc(a / b)


def dot(weights, values):
    return sum(map(operator.mul, weights, values))


def pick(index, items):
    return items[index - 1] if 1 <= index <= len(items) else None


ORDERS = {name: getattr(operator, name) for name in ("eq", "ne", "le", "lt")}
TESTS = {
    **{f"int_{name}": ("ii", test) for name, test in ORDERS.items()},
    **{f"bool_{name}": ("bb", ORDERS[name]) for name in ("eq", "le", "lt")},
    **{f"int_lin_{n}": ("CIc", lambda w, x, c, n=n: ORDERS[n](dot(w, x), c)) for n in ("eq", "ne", "le")},
    "bool_lin_eq": ("CBi", lambda w, x, c: dot(w, x) == c),
    "bool_lin_le": ("CBc", lambda w, x, c: dot(w, x) <= c),
    "set_in": ("is", lambda x, members: x in members),
    "bool_not": ("bb", operator.ne),
    "bool_xor": ("bb", operator.ne),
    "bool_clause": ("BB", lambda true, false: any(true) or not all(false)),
    "array_bool_xor": ("B", lambda items: sum(items) % 2 == 1),
}
CONNECTIVES = {
    "bool_and": ("bb", operator.and_),
    "bool_or": ("bb", operator.or_),
    "bool_xor": ("bb", operator.xor),
    "array_bool_and": ("B", all),
    "array_bool_or": ("B", any),
}
FUNCTIONS = {
    "int_abs": ("ii", abs),
    "int_plus": ("iii", operator.add),
    "int_times": ("iii", operator.mul),
    "int_div": ("iii", lambda a, b: quotient(a, b) if b else None),
    "int_mod": ("iii", lambda a, b: a - b * quotient(a, b) if b else None),
    "int_pow": ("iii", lambda a, b: a**b if b >= 0 else quotient(1, a**-b) if a else None),
    "int_min": ("iii", min),
    "int_max": ("iii", max),
    "bool2int": ("bi", int),
    "bool_not": ("bb", operator.not_),
    "array_int_element": ("iCi", pick),
    "array_var_int_element": ("iIi", pick),
    "array_bool_element": ("iKb", pick),
    "array_var_bool_element": ("iBb", pick),
    "array_int_maximum": ("Ii", max),
    "array_int_minimum": ("Ii", min),
    **{name: (signature + "b", meaning) for name, (signature, meaning) in CONNECTIVES.items()},
    **{f"{name}_reif": (signature + "b", test) for name, (signature, test) in TESTS.items()},
}
HALVES = {f"{name}_imp": meaning for name, meaning in (TESTS | CONNECTIVES).items()}
NAMES = sorted({*TESTS, *FUNCTIONS, *HALVES})


class Stated(NamedTuple):
    text: str
    holds: object
    last: int
    """The highest variable that it reads."""


class Case:
    """Terms are ("v", number), integers, or bools."""

    def __init__(self, seed):
        self.draw = random.Random(seed)
        self.domains, self.booleans, self.introduced, self.constraints = [], [], set(), []
        self.fresh, self.goal, self.search = [], None, ""
        for boolean in (False, False, False, True, True):
            self.variable(boolean, self.values(-3, 3))

    def values(self, low, high):
        first = self.draw.randint(low, 1)
        values = range(first, self.draw.randint(first + 1, high) + 1)
        return values if self.draw.random() < 0.8 else sorted({*self.draw.choices(values, k=4)})

    def variable(self, boolean, values):
        self.domains.append(range(2) if boolean else values)
        self.booleans.append(boolean)
        return "v", len(self.domains) - 1

    def argument(self, kind, length):
        draw = self.draw
        if kind.isupper():
            return [self.argument(kind.lower(), 0) for _ in range(length)]
        if kind == "s":
            return frozenset(self.values(-2, 5))
        if kind in "ck" or draw.random() < 0.12:
            return draw.randint(-2, 3) if kind in "ci" else draw.random() < 0.5
        suits = [number for number, boolean in enumerate(self.booleans) if boolean == (kind == "b")]
        if unused := [number for number in self.fresh if number in suits]:
            self.fresh.remove(unused[-1])
            return "v", unused[-1]
        return "v", draw.choice(suits)

    def arguments(self, signature, least=0):
        length = self.draw.choice([least, 1, 2, 2, 2, 3, 4])
        return [self.argument(kind, self.draw.randint(0, 2) if signature == "BB" else length) for kind in signature]

    def result(self, kind, introduces):
        if not introduces:
            return self.argument(kind, 0), ""
        wide = self.draw.choice([range(-14, 15), range(-14, 15), self.values(-4, 6)])
        self.introduced.add((result := self.variable(kind == "b", wide))[1])
        self.fresh.append(result[1])
        return result, f" :: defines_var(v{result[1]})"

    def state(self, name, arguments, meaning, annotation=""):
        def value(term, values):
            if isinstance(term, list):
                return [value(each, values) for each in term]
            return values[term[1]] if isinstance(term, tuple) else term

        text = f"constraint {name}({', '.join(map(spelled, arguments))}){annotation};"
        self.constraints.append(Stated(text, lambda values: meaning(*value(arguments, values)), len(self.domains) - 1))

    def add(self, name, introduces=False):
        if name in HALVES:
            signature, test = HALVES[name]
            arguments = [*self.arguments(signature), self.result("b", introduces)[0]]
            self.state(name, arguments, lambda *all: test(*all[:-1]) or not all[-1])
        elif name in TESTS and not (name in FUNCTIONS and introduces):
            self.state(name, self.arguments(TESTS[name][0]), TESTS[name][1])
        else:
            signature, function = FUNCTIONS[name]
            inputs = self.arguments(signature[:-1], least=name.endswith("imum"))
            result, annotation = self.result(signature[-1], introduces)
            if name.endswith("imum"):
                self.state(name, [result, *inputs], lambda result, items: function(items) == result, annotation)
            else:
                self.state(name, [*inputs, result], lambda *all: function(*all[:-1]) == all[-1], annotation)

    def add_sum(self):
        weights, items, constant = self.arguments("CIc", least=1)
        weights = self.draw.choice([weights, [1] * len(items), [*weights[1:], 1]])
        result, annotation = self.result("i", True)
        arguments = [[*weights, self.draw.choice([-1, -1, -1, 1, 2])], [*items, result], constant]
        self.state("int_lin_eq", arguments, TESTS["int_lin_eq"][1], annotation)
        return result

    def add_matrix(self):
        width, row, column = self.draw.randint(2, 5), self.argument("i", 0), self.argument("i", 0)
        index, annotation = self.result("i", True)
        arguments = [[width, 1, -1], [row, column, index], self.draw.randint(-6, 2)]
        self.state("int_lin_eq", arguments, TESTS["int_lin_eq"][1], annotation)
        self.fresh.remove(index[1])
        arguments = [index, self.argument("C", 3 * width), self.result("i", True)[0]]
        self.state("array_int_element", arguments, lambda index, items, result: pick(index, items) == result)

    def text(self):
        lines = []
        for number, (values, boolean) in enumerate(zip(self.domains, self.booleans, strict=True)):
            kind = f"{values[0]}..{values[-1]}" if isinstance(values, range) else spelled(frozenset(values))
            mark = "var_is_introduced" if number in self.introduced else "output_var"
            lines.append(f"var {'bool' if boolean else kind}: v{number} :: {mark};")
        goal = f"{self.goal[0]} v{self.goal[1]}" if self.goal else "satisfy"
        return "\n".join([*lines, *(each.text for each in self.constraints), f"solve {self.search} {goal};"])

    def solutions(self):
        partial = [()]
        for number, values in enumerate(self.domains):
            due = [each.holds for each in self.constraints if each.last == number]
            extended = ((*start, value) for start, value in itertools.product(partial, values))
            partial = [each for each in extended if all(holds(each) for holds in due)]
        return partial

    def printed(self, values):
        shown = [number for number in range(len(values)) if number not in self.introduced]
        return "".join(f"v{n} = {spelled(bool(values[n]) if self.booleans[n] else values[n])};\n" for n in shown)


def spelled(term):
    if isinstance(term, list | frozenset):
        return ("[%s]" if isinstance(term, list) else "{%s}") % ", ".join(map(spelled, term))
    return f"v{term[1]}" if isinstance(term, tuple) else str(term).lower()


def nested(seed):
    """Subexpressions feed each other, as when MiniZinc flattens a model."""
    case = Case(seed)
    draw = case.draw
    comparisons = [f"int_{name}_reif" for name in ("eq", "ne", "le", "lt", "lin_le", "lin_eq")]
    for _ in range(draw.randint(1, 2)):
        for _ in range(draw.randint(1, 3)):
            if (kind := draw.random()) < 0.25:
                case.add_sum()
            elif kind < 0.32:
                case.add_matrix()
            else:
                case.add(draw.choice(comparisons if kind < 0.65 else sorted({*FUNCTIONS} - {"int_pow"})), True)
        case.add(draw.choice(["bool_clause", "bool_clause", "bool_le", "int_le", "int_ne", "int_lin_le", "set_in"]))
    return case
