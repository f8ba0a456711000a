"""Writing a command's file within its limits, whole or not at all."""

from __future__ import annotations

import os
import shutil
from collections.abc import Callable
from contextlib import suppress

import click

from portfolio.solvers import Budget, InputError, Stopped

from .supervision import STOPS, exit_status, supervised


def save_within(budget: Budget, path: str, write: Callable[[str], None]) -> int:
    """Let `write` make the file, under the name that it is given. Returns the exit status.

    The file is made in a folder of its own, which can be removed even while `write` is still at work.
    """
    target = os.path.realpath(path)
    direct = path == "-" or (os.path.exists(path) and not os.path.isfile(path))
    folder = os.path.join(os.path.dirname(target), f".portfolio-{os.urandom(6).hex()}.part")
    draft = os.path.join(folder, os.path.basename(path))

    def give_up(reason: str) -> None:
        shutil.rmtree(folder, ignore_errors=True)
        what = "the output" if path == "-" else path
        click.echo(f"error: stopped by {STOPS[reason]}, so {what} was not written", err=True)

    try:
        with supervised(budget, give_up):
            if direct:
                write(path)
                return 0
            os.mkdir(folder)
            write(draft)
        with suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except (Stopped, MemoryError) as stop:
        reason = stop.reason if isinstance(stop, Stopped) else "memory"
        give_up(reason)
        return exit_status(reason)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None
    except InputError as error:
        raise type(error)(str(error).replace(draft, path)) from None
    finally:
        shutil.rmtree(folder, ignore_errors=True)
    return 0
