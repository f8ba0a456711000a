"""FlatZinc text to a model, in one pass. Names are resolved and arguments checked as they come."""

from itertools import islice

cimport cython
from cpython.tuple cimport PyTuple_GET_ITEM

from .tokens cimport Tokens, is_digit, is_letter

from ...errors import InputError, UnsupportedError, suggestion
from ...problem.annotations import Output
from ...problem.domain import Domain
from ...problem.nodes import Variable
from ..reading import quoted
from .parts import BOOLEAN, ENDLESS, INTEGERS, Annotation, Constants, Item, Model

KINDS = {
    "i": "an integer",
    "b": "a Boolean",
    "c": "a fixed integer",
    "s": "a fixed set",
    "I": "an array of integers",
    "B": "an array of Booleans",
    "C": "an array of fixed integers",
    "S": "an array of fixed sets",
}
NO_FLOATS = "floats are not supported; scale them to integers"
NO_SETS = "compile the model with `minizinc --solver portfolio`, which turns sets into Booleans"

cdef enum:
    DEEPEST = 2000  # The C stack holds this much, whatever the limits say.

cdef type VARIABLE = Variable, CONSTANTS = Constants, ITEM = Item, DOMAIN = Domain, ANNOTATION = Annotation
cdef object new = tuple.__new__  # A named tuple's own constructor is Python code.


cdef inline bint is_array(object value) noexcept:
    return type(value) is tuple or type(value) is CONSTANTS


@cython.final
cdef class Scanner(Tokens):
    cdef object signatures, model
    cdef list domains, items
    cdef dict symbols, known_sets
    cdef long deepest, unspent

    def __init__(self, bytes text, reading, signatures):
        Tokens.__init__(self, text, reading)
        self.signatures, self.model = signatures, Model()
        self.domains, self.items = self.model.domains, self.model.items
        self.symbols = {"true": 1, "false": 0, "infinity": ENDLESS}
        self.known_sets = {}
        self.deepest = min(reading.limits.depth, DEEPEST)

    cdef spend(self, long count):
        self.unspent += count
        if self.unspent > 4096:
            self.reading.spend(self.unspent)
            self.unspent = 0

    cdef number_or_range(self):
        """Any set of floats is read as one float, since all that matters is to refuse it."""
        low = self.number()
        if not self.takes(".."):
            return low
        high = self.number()
        if type(low) is float or type(high) is float:
            return 0.0
        known = self.known_sets.get((low, high))
        if known is None:
            known = self.known_sets[low, high] = Domain.between(low, high)
        return known

    cdef listed_set(self):
        cdef list members = []
        while not self.takes("}"):
            members.append(self.number())
            self.spend(1)
            if self.at[0] != c"}":
                self.expect(",")
        if float in set(map(type, members)):
            return 0.0
        key = frozenset(members)
        if key not in self.known_sets:
            self.known_sets[key] = Domain([(member, member) for member in key])
        return self.known_sets[key]

    cdef list sequence(self, const char* closing, long depth):
        cdef list values = []
        while not self.takes(closing):
            values.append(self.value(depth))
            self.spend(1)
            if self.at[0] != closing[0] and not self.takes(","):
                raise self.unexpected(f"',' or {closing.decode()!r}")
        return values

    cdef array(self, long depth):
        cdef list values = self.sequence("]", depth)
        for value in values:
            if type(value) is not int:
                return tuple(values)
        return new(CONSTANTS, values)

    cdef value(self, long depth):
        """The depth is 0 outside annotations, and -1 within an array there."""
        if depth > self.deepest:
            self.reading.limits.check("depth", depth, "the depth of the annotation")
            raise UnsupportedError(f"an annotation is nested more than {DEEPEST} deep")
        if is_letter(self.at[0]):
            return self.named(depth)
        if is_digit(self.at[0]) or self.at[0] in b"+-":
            return self.number_or_range()
        if self.takes("{"):
            return self.listed_set()
        if depth >= 0 and self.takes("["):
            return self.array(depth + 1 if depth else -1)
        if depth > 0 and self.at[0] == c'"':
            return self.string()
        raise self.unexpected("a value")

    cdef named(self, long depth):
        cdef str name = self.word("a name")
        value = self.symbols.get(name)
        if depth > 0 and (value is None or self.at[0] == c"("):
            return new(ANNOTATION, self.annotation(name, depth))
        if value is None:
            known = list(islice(reversed(self.symbols), 2000))
            raise InputError(f"{quoted(name)} is not declared{suggestion(name[:60], known)}")
        if self.takes("["):
            index = self.number()
            self.expect("]")
            if not is_array(value) or type(index) is not int or not 1 <= index <= len(value):
                raise InputError(f"{quoted(name)} has no item {index}")
            return value[index - 1]
        if type(value) is tuple:
            self.spend(len(value))
        return value

    cdef tuple annotation(self, str name, long depth):
        """Its name and arguments."""
        return name, tuple(self.sequence(")", depth + 1)) if self.takes("(") else ()

    cdef list annotations(self):
        cdef list found = []
        while self.takes("::"):
            if self.at[0] == c'"':
                self.string()
            else:
                found.append(self.annotation(self.word("an annotation"), 0))
        return found

    cdef bint fits(self, object value, Py_UCS4 kind) except -1:
        if kind == "i":
            return type(value) is VARIABLE or type(value) is int
        if kind == "b":
            if type(value) is VARIABLE:
                return self.domains[<object>PyTuple_GET_ITEM(value, 0)] is BOOLEAN
            return type(value) is int and 0 <= value <= 1
        if kind == "c":
            return type(value) is int
        if kind == "s":
            return type(value) is DOMAIN
        if kind == "f":
            return type(value) is float or type(value) is int
        if type(value) is CONSTANTS and kind in "IC":
            return True
        if not is_array(value):
            return False
        for each in value:
            if not self.fits(each, <Py_UCS4>(<int>kind + 32)):
                return False
        return True

    cdef check(self, str name, list arguments):
        cdef str signature
        cdef Py_ssize_t place
        signatures = self.signatures.get(name)
        if signatures is None:
            if "float" in name:
                raise UnsupportedError(f"the constraint {quoted(name)} is on floats, and {NO_FLOATS}")
            hint = "compile the model with `minizinc --solver portfolio`, so that it uses this solver's library"
            raise UnsupportedError(f"the constraint {quoted(name)} is not supported; {hint}")
        for signature in signatures:
            if len(signature) == len(arguments):
                for place in range(len(signature)):
                    if not self.fits(arguments[place], signature[place]):
                        kind = KINDS[signature[place : place + 1]]
                        raise InputError(f"argument {place + 1} of {name} must be {kind}")
                return
        counts = " or ".join([str(len(signature)) for signature in signatures])
        raise InputError(f"{name} takes {counts} arguments, not {len(arguments)}")

    cdef constraint(self, long line):
        cdef str name = self.word("a constraint's name")
        self.expect("(")
        cdef list arguments = self.sequence(")", 0)
        self.check(name, arguments)
        defines = None
        for kind, given in self.annotations():
            if kind == "defines_var" and len(given) == 1 and type(given[0]) is VARIABLE:
                defines = given[0]
        self.items.append(new(ITEM, (name, tuple(arguments), defines, line)))

    cdef tuple element_type(self):
        """The letter of its kind, and for an integer its domain."""
        if self.takes("bool"):
            return "b", BOOLEAN
        if self.takes("int"):
            return "i", INTEGERS
        if self.takes("float"):
            return "f", None
        if self.takes("set"):
            self.expect("of")
            if self.at[0] == c"s":
                raise self.unexpected("the type of a set's members")
            return "f" if self.element_type()[0] == "f" else "s", None
        if not (is_digit(self.at[0]) or self.at[0] in b"+-{"):
            raise self.unexpected("a declaration, a constraint or the solve item")
        domain = self.value(-1)
        if type(domain) is int:
            raise self.unexpected("'..'")
        return ("f", None) if type(domain) is float else ("i", domain)

    cdef variable(self, str name, object domain, long line):
        variable = new(VARIABLE, (len(self.domains),))
        if not len(self.domains) % 1024:
            self.reading.expect_variables(len(self.domains) + 1)
        if not domain.size:
            self.items.append(Item("set_in", (variable, domain), None, line))
            domain = BOOLEAN
        self.domains.append(domain)
        self.model.names.append(name)
        self.model.lines.append(line)
        self.spend(1)
        return variable

    cdef array_length(self):
        self.expect("[")
        indexes = self.number_or_range()
        if type(indexes) is not DOMAIN or (indexes.size and indexes.lowest != 1):
            raise InputError("an array's indexes must be a range from 1")
        self.expect("]")
        self.expect("of")
        return indexes.size

    cdef declaration(self, long line):
        length = self.array_length() if self.takes("array") else None
        cdef bint varies = self.takes("var")
        kind, domain = self.element_type()
        self.expect(":")
        cdef str name = self.word("a name")
        if name in self.symbols:
            raise InputError(f"{quoted(name)} is declared twice")
        if varies and kind == "f":
            raise UnsupportedError(f"the variable {quoted(name)} is a float, and {NO_FLOATS}")
        annotations = self.annotations()
        if varies and kind == "s":
            raise UnsupportedError(f"the variable {quoted(name)} is a set; {NO_SETS}")
        if self.takes("="):
            value = self.value(0)
            self.check_value(name, value, "c" if kind == "i" and not varies else kind, length)
            if kind == "i" and domain is not INTEGERS:
                for term in [value] if length is None else value:
                    self.items.append(Item("set_in", (term, domain), None, line))
        elif not varies:
            raise self.unexpected("'=' and the parameter's value")
        elif length is None:
            value = self.variable(name, domain, line)
        else:
            self.reading.expect_variables(len(self.domains) + length)
            value = tuple([self.variable(f"{name}[{index + 1}]", domain, line) for index in range(length)])
        self.symbols[name] = value
        for annotation, arguments in annotations if varies else ():
            if annotation == "var_is_introduced" and type(value) is VARIABLE and self.model.names[value[0]] is name:
                self.model.introduced.add(value[0])
            elif annotation == "output_var" and length is None:
                self.model.outputs.append(Output(name, (value,), (), kind == "b"))
            elif annotation == "output_array" and length is not None:
                self.model.outputs.append(Output(name, value, index_sets(name, arguments, length), kind == "b"))

    cdef check_value(self, str name, object value, str kind, object length):
        letter = kind if length is None else kind.upper()
        if not self.fits(value, letter):
            raise InputError(f"the value of {quoted(name)} must be {KINDS.get(letter, 'of its type')}")
        if length is not None and len(value) != length:
            raise InputError(f"{quoted(name)} is declared with {length:,} items, but has {len(value):,}")

    cdef solve(self, long line):
        self.model.search, self.model.solve_line = tuple(map(Annotation._make, self.annotations())), line
        if self.takes("satisfy"):
            return
        self.model.maximise = self.takes("maximize")
        if not (self.model.maximise or self.takes("minimize")):
            raise self.unexpected("satisfy, minimize or maximize")
        self.model.objective = self.value(0)
        if type(self.model.objective) is float:
            raise UnsupportedError(f"the objective is a float, and {NO_FLOATS}")
        if not self.fits(self.model.objective, "i"):
            raise InputError("the objective must be an integer")

    cdef read(self):
        cdef long line
        self.skip(0)
        while not self.model.solve_line:
            self.reading.line = line = self.line
            if self.at == self.end:
                raise InputError("the file ends without a solve item; it may have been cut short")
            if self.takes("constraint"):
                self.constraint(line)
            elif self.takes("solve"):
                self.solve(line)
            elif self.takes("predicate"):
                while self.at < self.end and self.at[0] != c";":
                    self.skip(1)
            else:
                self.declaration(line)
            if not (self.model.solve_line and self.at == self.end):
                self.expect(";")
        if self.at != self.end:
            raise self.unexpected("nothing after the solve item")
        self.reading.line = 0
        self.reading.expect_variables(len(self.domains))
        self.reading.spend(self.unspent)


cdef tuple index_sets(str name, tuple arguments, object length):
    sets = arguments[0] if len(arguments) == 1 and is_array(arguments[0]) else ()
    size = 1
    for each in sets:
        size *= each.size if type(each) is DOMAIN and len(each.intervals) <= 1 else -1 - length
    if not sets or size != length or not all([type(each) is DOMAIN for each in sets]):
        raise InputError(f"output_array of {quoted(name)} needs ranges that span its {length:,} items")
    return tuple([each.intervals[0] if each.size else (1, 0) for each in sets])


def scan(bytes text, reading, signatures):
    cdef Scanner scanner = Scanner(text, reading, signatures)
    scanner.read()
    return scanner.model
