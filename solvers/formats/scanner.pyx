"""Tuple text to an array of rows, in one pass."""

from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.stdint cimport INT64_MIN, int64_t, uint64_t

from ..core.arrays cimport address

import numpy as np

cdef enum:
    # Longer integers go to the caller, who checks them against 64 bits and against the codes of text values.
    MOST_DIGITS = 15
    CELLS_BETWEEN_POLLS = 1 << 20

ctypedef const unsigned char* Cursor


class ScanError(Exception):
    """Its arguments are the cause, and the number of line breaks before the fault."""


cdef inline bint is_blank(unsigned char letter) noexcept nogil:
    return 0 < letter <= 32


cdef inline Cursor skip_blanks(Cursor at) noexcept nogil:
    while is_blank(at[0]):
        at += 1
    return at


cdef inline bint ends_value(unsigned char letter, bint bracketed) noexcept nogil:
    if bracketed:
        return letter == c"," or letter == c")" or letter <= 32 or letter == c"("
    return letter <= 32 or letter == c"|"


cdef inline Cursor read_integer(Cursor at, int64_t* cell, bint bracketed) noexcept nogil:
    """Return the end of the value, or NULL if it is not a short integer."""
    cdef bint negative = at[0] == c"-"
    cdef uint64_t magnitude = 0
    at += negative
    cdef Cursor first = at
    while <unsigned char>(at[0] - c"0") < 10:
        magnitude = magnitude * 10 + (at[0] - c"0")
        at += 1
    if at == first or at - first > MOST_DIGITS or not ends_value(at[0], bracketed):
        return NULL
    cell[0] = -<int64_t>magnitude if negative else <int64_t>magnitude
    return at


cdef class Scanner:
    cdef Cursor start  # The text ends in a zero byte, which stops every loop.
    cdef object code_of

    cdef int fail(self, Cursor at, str cause) except -1:
        raise ScanError(cause, self.start[:at - self.start].count(b"\n"))

    cdef int expected(self, Cursor at, str wanted) except -1:
        found = repr(chr(at[0])) if at[0] else "the end of the text"
        return self.fail(at, f"expected {wanted} in the tuples, but found {found}")

    cdef Cursor read_word(self, Cursor at, int64_t* cell, bint bracketed) except NULL:
        cdef Cursor end = at
        while not ends_value(end[0], bracketed):
            end += 1
        if end == at:
            self.expected(at, "a value")
        if end == at + 1 and at[0] == c"*":
            cell[0] = INT64_MIN
            return end
        try:
            cell[0] = self.code_of(at[:end - at].decode("utf-8"))
        except ValueError as error:
            self.fail(at, str(error))
        return end

    cdef inline Cursor read_bracketed_row(self, Cursor at, int64_t** cursor) except NULL:
        cdef int64_t* cell = cursor[0]
        cdef Cursor end
        if at[0] != c"(":
            self.expected(at, "'('")
        while True:
            at = skip_blanks(at + 1)
            end = read_integer(at, cell, True)
            at = skip_blanks(end if end else self.read_word(at, cell, True))
            cell += 1
            if at[0] != c",":
                break
        if at[0] != c")":
            self.expected(at, "',' or ')'")
        cursor[0] = cell
        return at + 1

    cdef inline Cursor read_barred_row(self, Cursor at, int64_t** cursor) except NULL:
        cdef int64_t* cell = cursor[0]
        cdef Cursor end
        while at[0] and at[0] != c"|":
            end = read_integer(at, cell, False)
            at = skip_blanks(end if end else self.read_word(at, cell, False))
            cell += 1
        cursor[0] = cell
        return at + 1 if at[0] else at


def scan_rows(str text, bint bracketed, code_of, poll):
    """Read `(1,2)(3,*)` if bracketed, else `1 2|3 4`. The first row sets the arity.

    `code_of(word)` gives the value of anything but a short integer or a star. `poll(rows)` is called now and then.
    """
    cdef Py_ssize_t length, arity = 0, rows = 0, next_poll = CELLS_BETWEEN_POLLS
    cdef Scanner scanner = Scanner()
    scanner.start = <Cursor>PyUnicode_AsUTF8AndSize(text, &length)
    scanner.code_of = code_of
    # A value and its separator take two bytes. Pages that stay untouched cost nothing, and are given back below.
    cells = np.empty(length // 2 + 1, dtype=np.int64)
    cdef int64_t* first = <int64_t*>address(cells)
    cdef int64_t* cell = first
    cdef int64_t* row
    cdef Cursor end
    cdef Cursor at = skip_blanks(scanner.start)
    while at[0]:
        row = cell
        end = scanner.read_bracketed_row(at, &cell) if bracketed else scanner.read_barred_row(at, &cell)
        if cell != row:
            if not rows:
                arity = cell - row
            elif cell - row != arity:
                scanner.fail(at, f"tuple {rows + 1} has {cell - row} values, but the first has {arity}")
            rows += 1
        if cell - first >= next_poll:
            next_poll += CELLS_BETWEEN_POLLS
            poll(rows)
        at = skip_blanks(end)
    poll(rows)
    cells.resize((rows, arity), refcheck=False)
    return cells
