"""The variables and arrays of an XCSP3 file, and the lists that refer to them."""

from __future__ import annotations

import math
import re
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, UnsupportedError, suggestion
from ..problem import functional
from ..problem.domain import Domain
from ..problem.expression import Expression, Variable
from ..problem.terms import picked
from .markup import Element, check_attributes, children, required, text_of
from .reading import INTEGER, RANGE, Reading, quoted

if TYPE_CHECKING:
    from ..problem.globals import Condition

_SLICE = re.compile(r"([^][]+)((?:\[[^][]*\])+)")
_REPEAT = re.compile(r"([-+]?[0-9]+|\*|[0-9]+\.\.[0-9]+)x([0-9]+)")
_TRUTH = {"false": 0, "true": 1}
_MOST_DIMENSIONS = 32
_SHORT_SLICE = 64


def words_of(text: str) -> list[str]:
    """Split at blanks, but not at those inside an expression or a set."""
    words = text.split()
    if "," not in text and "(" not in text:
        return words
    joined: list[list[str]] = []
    depth = 0
    for word in words:
        if depth > 0:
            joined[-1].append(word)
        else:
            joined.append([word])
        depth += word.count("(") + word.count("{") - word.count(")") - word.count("}")
    return [" ".join(parts) for parts in joined]


def slices_of(word: str, shape: tuple[int, ...], reading: Reading) -> tuple[int | slice, ...]:
    """Where a reference such as `x[2][][1..3]` points in an array of this shape."""
    parts = word[word.index("[") + 1 : -1].split("][")
    if len(parts) != len(shape):
        raise InputError(f"{quoted(word)} has {len(parts)} indexes, but the array has {len(shape)} dimensions")
    where: list[int | slice] = []
    for part, size in zip(parts, shape, strict=True):
        first, dots, last = part.partition("..")
        low = reading.integer(first) if part else 0
        high = reading.integer(last) if dots else low if part else size - 1
        if part and not 0 <= low <= high < size:
            raise InputError(f"{quoted(word)} is outside the array, whose size is {''.join(f'[{n}]' for n in shape)}")
        where.append(low if part and not dots else slice(low, high + 1))
    return tuple(where)


class Names:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.arrays: dict[str, NDArray[np.int64]] = {}
        """Each cell's variable number, or -1 where it is undefined."""
        self.leaves: dict[str, Variable | int] = {}
        """Every word seen so far that stands for one variable or value."""
        self.variables: list[Variable] = []
        self.names: list[str] = []
        self.domains: list[Domain] = []
        self.transitions: dict[str, tuple[tuple[str, int, str], ...]] = {}
        """By their text, so that equal automata share them."""
        self.conditions: dict[str, list[Condition]] = {}
        """By their text, which a group repeats."""
        self._slices: dict[str, tuple[int, tuple[Variable, ...]]] = {}
        """The size and the variables of each short slice seen so far."""
        self._declarations: dict[str, Element] = {}
        self._domains_by_text: dict[tuple[str, bool], Domain] = {}

    def declare(self, element: Element) -> None:
        check_attributes(element, ("type", "as", "size") if element.tag == "array" else ("type", "as"))
        name = required(element, "id")
        if name in self._declarations:
            raise InputError(f"{quoted(name)} is declared twice")
        if re.search(r"[][\s(),%]", name) or INTEGER.fullmatch(name):
            raise InputError(f"{quoted(name)} cannot be a variable's id; use letters, digits and '_'")
        model = element
        if other := element.get("as"):
            if other not in self._declarations:
                raise InputError(f"as={quoted(other)} names nothing declared{suggestion(other, self._declarations)}")
            if text_of(element, self.reading).strip():
                raise InputError(f"{quoted(name)} has both as={quoted(other)} and a domain of its own")
            model = self._declarations[other]
        self._declarations[name] = model
        kind = model.get("type", "integer")
        if kind not in ("integer", "symbolic"):
            raise UnsupportedError(f"variables of type {quoted(kind)} are not supported")
        if element.tag == "array":
            self._declare_array(name, element.get("size") or required(model, "size"), model, kind == "symbolic")
        elif len(model) and other:
            raise InputError(f"as={quoted(other)} names an array that has several domains")
        else:
            self.reading.expect_variables(1)
            self._add(name, self._domain(model, kind == "symbolic"))

    def _add(self, name: str, domain: Domain) -> None:
        variable = self.leaves[name] = self.reading.declare(name, domain)
        self.variables.append(variable)
        self.names.append(name)
        self.domains.append(domain)

    def _domain(self, element: Element, symbolic: bool) -> Domain:
        key = (text_of(element, self.reading), symbolic)
        if key not in self._domains_by_text:
            if not symbolic and (text := re.search(r"(?<!\S)(?!\S*infinity)[^-+0-9\s.]\S*", key[0])):
                raise InputError(f'{quoted(text[0])} is not an integer; text values need type="symbolic"')
            self._domains_by_text[key] = self.reading.domain(*key)
        return self._domains_by_text[key]

    def _declare_array(self, name: str, size: str, model: Element, symbolic: bool) -> None:
        reading = self.reading
        if not re.fullmatch(rf"(\[[0-9]+\]){{1,{_MOST_DIMENSIONS}}}", "".join(size.split())):
            raise InputError(f"size={quoted(size)} must have the form [3][4]")
        shape = tuple(reading.integer(word) for word in re.findall(r"[0-9]+", size))
        reading.expect_variables(math.prod(max(length, 1) for length in shape))
        choices = np.full(shape, -1 if len(model) else 0, dtype=np.int64)
        domains = [] if len(model) else [self._domain(model, symbolic)]
        for part in children(model, reading, ("domain",)) if len(model) else ():
            check_attributes(part, ("for",))
            for word in required(part, "for").split():
                reference = _SLICE.fullmatch(word)
                if word == "others":
                    reading.spend(choices.size)
                    choices[choices < 0] = len(domains)
                elif reference and reference[1] == model.get("id"):
                    where = slices_of(word, shape, reading)
                    if (choices[where] >= 0).any():
                        raise InputError(f"{quoted(word)} is given two domains")
                    choices[where] = len(domains)
                else:
                    raise InputError(f"for={quoted(word)} names no cells of the array {name}")
            domains.append(self._domain(part, symbolic))
        defined = choices >= 0
        self.arrays[name] = np.where(defined, np.cumsum(defined).reshape(shape) - 1 + len(self.variables), -1)
        suffixes = product(*[[f"[{index}]" for index in range(length)] for length in shape])
        for suffix, choice in zip(suffixes, choices.ravel().tolist(), strict=True):
            if choice >= 0:
                self._add(name + "".join(suffix), domains[choice])

    def cells(self, word: str) -> NDArray[np.int64] | None:
        """The variable numbers of a slice, in its shape. None if the word is no slice."""
        reference = _SLICE.fullmatch(word)
        if reference is None or "(" in word:
            return None
        if reference[1] not in self.arrays:
            raise InputError(f"the array {quoted(reference[1])} is not declared{suggestion(reference[1], self.arrays)}")
        array = self.arrays[reference[1]]
        cells = np.asarray(array[slices_of(word, array.shape, self.reading)])
        if not cells.ndim and cells < 0:
            raise InputError(f"{quoted(word)} is an undefined cell: no <domain> of its array covers it")
        self.reading.spend(cells.size)
        return cells

    def expand(self, word: str) -> list[Expression]:
        """What one word of a list stands for. A slice skips undefined cells."""
        reading = self.reading
        if word in self.leaves:
            return [self.leaves[word]]
        if "(" in word:
            reading.budget.check()
            return [functional.parse(word, self.expand, reading.limits)]
        if word in self._slices:
            size, variables = self._slices[word]
            reading.spend(size)
            return list(variables)
        if (cells := self.cells(word)) is not None:
            variables = picked(self.variables, cells[cells >= 0].tolist())
            if len(variables) <= _SHORT_SLICE:
                self._slices[word] = cells.size, variables
            return list(variables)
        if word in reading.symbols.codes:
            self.leaves[word] = reading.symbols.codes[word]
        elif INTEGER.fullmatch(word):
            self.leaves[word] = reading.integer(word)
        elif _REPEAT.fullmatch(word):
            return [reading.integer(each) for each in self.unrepeated([word])]
        elif RANGE.fullmatch(word):
            members = reading.members([word])
            reading.spend(members.size)
            return list(members)
        elif word in _TRUTH:
            return [_TRUTH[word]]
        elif word in self.arrays:
            raise InputError(f"{quoted(word)} is an array; write {word}{'[]' * self.arrays[word].ndim} for its cells")
        else:
            known = [*self._declarations, *reading.symbols.codes]
            raise InputError(f"the variable {quoted(word)} is not declared{suggestion(word[:60], known)}")
        return [self.leaves[word]]

    def terms(self, text: str) -> list[Expression]:
        leaves = self.leaves
        try:
            return list(map(leaves.__getitem__, text.split()))
        except KeyError:
            return [term for word in words_of(text) for term in self.expand(word)]

    def unrepeated(self, words: list[str]) -> list[str]:
        """Write out `VxK`, which is V, K times."""
        result = []
        for word in words:
            if "x" in word and word not in self.reading.symbols.codes and (repeat := _REPEAT.fullmatch(word)):
                times = self.reading.integer(repeat[2])
                self.reading.spend(times)
                result += [repeat[1]] * times
            else:
                result.append(word)
        return result

    def single_words(self, text: str) -> list[str]:
        """The words of a list, with a word for each cell of a slice and each repeat."""
        given = words_of(text)
        if all(map(self.leaves.__contains__, given)):
            return list(given)
        words = []
        for word in self.unrepeated(given):
            if word not in self.leaves and (cells := self.cells(word)) is not None:
                words += [self.names[number] for number in cells[cells >= 0].tolist()]
            else:
                words.append(word)
        return words
