"""The words, numbers and punctuation of FlatZinc."""

from cpython.unicode cimport PyUnicode_DecodeASCII
from libc.string cimport memcmp, strlen

from ...errors import InputError, UnsupportedError
from ..reading import quoted
from .parts import ENDLESS


cdef class Tokens:
    def __init__(self, bytes text not None, reading):
        self.text, self.reading = text, reading
        self.at = text
        self.end = self.at + len(text)
        self.line = 1

    cdef void skip(self, Py_ssize_t length) noexcept:
        """Pass a token, and the blanks and comments after it."""
        self.at += length
        while True:
            if self.at[0] == c"%":
                while self.at < self.end and self.at[0] != c"\n":
                    self.at += 1
            elif self.at[0] == c" " or c"\t" <= self.at[0] <= c"\r":
                self.line += self.at[0] == c"\n"
                self.at += 1
            else:
                return

    cdef Py_ssize_t word_length(self) noexcept:
        cdef Py_ssize_t length = 0
        while is_letter(self.at[length]) or is_digit(self.at[length]):
            length += 1
        return length

    cdef bint takes(self, const char* token) noexcept:
        cdef Py_ssize_t length = strlen(token)
        if self.at[0] != token[0] or self.end - self.at < length or memcmp(self.at, token, length):
            return False
        if is_letter(token[0]) and self.word_length() != length:
            return False
        self.skip(length)
        return True

    cdef expect(self, const char* token):
        if not self.takes(token):
            raise self.unexpected(repr(token.decode()))

    cdef unexpected(self, str wanted):
        if self.at == self.end:
            return InputError(f"expected {wanted}, but the file ends")
        self.reading.line = self.line
        found = self.at[: max(1, min(self.word_length(), 100))].decode("ascii", "backslashreplace")
        return InputError(f"expected {wanted}, but found {quoted(found)}")

    cdef str word(self, str wanted):
        if not is_letter(self.at[0]):
            raise self.unexpected(wanted)
        cdef Py_ssize_t length = self.word_length()
        cdef str word = PyUnicode_DecodeASCII(self.at, length, NULL)
        self.skip(length)
        return word

    cdef number(self):
        cdef const char* start = self.at
        cdef bint negative = self.at[0] == c"-"
        cdef long long value = 0
        cdef Py_ssize_t digits = 0
        self.at += negative or self.at[0] == c"+"
        if self.takes("infinity"):
            return -ENDLESS if negative else ENDLESS
        while is_digit(self.at[digits]) and digits < 18:
            value = 10 * value + (self.at[digits] - c"0")
            digits += 1
        if not digits:
            raise self.unexpected("a number")
        if self.word_length() == digits and (self.at[digits] != c"." or self.at[digits + 1] == c"."):
            self.skip(digits)
            return -value if negative else value
        return self.rare_number(start)

    cdef rare_number(self, const char* start):
        """A float, or an integer that is long or in another base."""
        self.at += self.word_length()
        if self.at[0] == c"." and is_digit(self.at[1]):
            self.at += 1
            self.at += self.word_length()
        if (self.at - 1)[0] in b"eE" and self.at[0] in b"+-":
            self.at += 1
            self.at += self.word_length()
        text = start[: self.at - start].decode()
        self.skip(0)
        base = {"0x": 16, "0o": 8}.get(text.lstrip("+-")[:2], 10)
        try:
            if base == 10 and not text.lstrip("+-").isdigit():
                return float(text)
            value = int(text, base) if len(text) < 100 else ENDLESS
        except ValueError:
            raise InputError(f"expected a number, but found {quoted(text)}") from None
        if abs(value) >= ENDLESS:
            raise UnsupportedError(f"the integer {quoted(text)} does not fit in 63 bits")
        return value

    cdef string(self):
        cdef Py_ssize_t length = 1
        while self.at[length] != c'"':
            length += self.at[length] == c"\\"
            if self.at + length >= self.end or self.at[length] == c"\n":
                raise InputError("a string has no closing quote")
            length += 1
        self.skip(length + 1)
        return ""
