"""The errors that users are meant to see. Each message is one line that says where, what, and what to do."""

from collections.abc import Iterable


class InputError(ValueError):
    """A file or a stated problem is malformed."""


class UnsupportedError(InputError):
    """The input is well formed, but outside what the solver handles or past a limit."""


class InputWarning(UserWarning):
    """An input is untidy in a way that leaves its meaning clear."""


class UsageError(ValueError):
    """An algorithm, option or assumption does not exist or does not apply."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return " (did you mean 'x'?)" for the nearest known word, or nothing."""
    import difflib

    by_folded_case = {name.casefold(): name for name in known}
    nearest = difflib.get_close_matches(word.casefold(), by_folded_case, n=1, cutoff=0.5)
    return f" (did you mean {by_folded_case[nearest[0]]!r}?)" if nearest else ""
