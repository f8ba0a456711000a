"""The clauses of a tidy DIMACS formula, read in one pass. Anything else is left to the reader that explains itself."""

import numpy as np

from libc.stdint cimport int64_t
from libc.string cimport memchr

from ..problem.constraint import Table

cdef enum:
    LONGEST = 4096

cdef struct Cursor:
    const unsigned char* at  # The text ends in a zero byte.
    int64_t line


cdef inline void skip_blanks(Cursor* cursor) noexcept:
    while cursor.at[0] in b" \t\r":
        cursor.at += 1


cdef int64_t read_clause(Cursor* cursor, int64_t variables, int64_t* numbers, int64_t* signs) noexcept:
    """One whole line. Returns how many literals it has, or 0 unless it is just one clause on the variables."""
    cdef int64_t length
    for length in range(LONGEST):
        signs[length], numbers[length] = cursor.at[0] == c"-", 0
        cursor.at += signs[length]
        if not c"0" <= cursor.at[0] <= c"9":
            return 0
        while c"0" <= cursor.at[0] <= c"9" and numbers[length] <= variables:
            numbers[length] = 10 * numbers[length] + cursor.at[0] - c"0"
            cursor.at += 1
        if numbers[length] > variables or cursor.at[0] not in b" \t\r\n\0":
            return 0
        skip_blanks(cursor)
        if not numbers[length]:
            return length if cursor.at[0] in b"\n\0" else 0
    return 0


def plain_clauses(bytes text not None, int64_t header_line, int64_t variables, budget):
    cdef Cursor cursor = Cursor(text, header_line + 1)
    cdef const unsigned char* end = cursor.at + len(text)
    cdef int64_t numbers[LONGEST]
    cdef int64_t signs[LONGEST]
    cdef int64_t _, place, length
    cdef list tables = []
    cdef dict falsifying = {}
    for _ in range(header_line):
        cursor.at = <const unsigned char*>memchr(cursor.at, c"\n", end - cursor.at)
        if cursor.at == NULL:
            return None
        cursor.at += 1
    while True:
        skip_blanks(&cursor)
        if cursor.at == end:
            return tables
        if cursor.at[0] == c"\n":
            cursor.at += 1
            cursor.line += 1
            continue
        length = read_clause(&cursor, variables, numbers, signs)
        if not length:
            return None
        key = (<char*>signs)[:length * sizeof(int64_t)]
        row = falsifying.get(key)
        if row is None:
            row = falsifying[key] = np.ndarray((1, length), np.int64, bytearray(key))
        table = Table([numbers[place] - 1 for place in range(length)], row, False)
        table.line = cursor.line
        tables.append(table)
        if not len(tables) % 4096:
            budget.check()
