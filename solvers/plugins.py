"""Finding and importing the modules that hold users' extensions."""

from __future__ import annotations

import importlib.util
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import SourceFileLoader

from .core.budget import Stopped
from .errors import UnsupportedError, UsageError

ENTRY_POINT_GROUP = "portfolio.plugins"
FILE_MODULE = "_portfolio_plugin_"
"""The start of the name of a module that was loaded from a path, so that it can hide no other."""

_NOTE = "Raised in the extension "
_files: dict[str, str] = {}
_searched = False
_searching: set[int] = set()
"""The threads that are loading the entry points. A plugin may look an algorithm up while it loads."""
_loading_files = threading.RLock()


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Mark an exception as an extension's, unless it is one of those that the solver acts on."""
    try:
        yield
    except Exception as error:
        blame(error, name)
        raise


def blame(error: BaseException, name: str) -> None:
    if not isinstance(error, Stopped | MemoryError | UnsupportedError | UsageError) and not is_blamed(error):
        error.add_note(f"{_NOTE}{name}.")


def is_blamed(error: BaseException) -> bool:
    """Whether the user needs its traceback."""
    return any(note.startswith(_NOTE) for note in getattr(error, "__notes__", ()))


def load_installed() -> None:
    """Import the entry points, once. Reading every package's metadata is slow, so only a failed look-up asks.

    A thread that comes while another is at it goes through them too, and so waits for each import to end.
    """
    global _searched
    if _searched or threading.get_ident() in _searching:
        return
    from importlib.metadata import entry_points

    _searching.add(threading.get_ident())
    try:
        for point in entry_points(group=ENTRY_POINT_GROUP):
            with blaming(point.value):
                point.load()
    finally:
        _searched = True
        _searching.remove(threading.get_ident())


def load(plugin: str) -> None:
    """Import a file, or else a module."""
    if os.path.isfile(plugin):
        with _loading_files:
            _load_file(os.path.realpath(plugin))
    elif plugin.endswith(".py") or not is_importable(plugin):
        raise UsageError(f"the plugin {plugin!r} is neither a file nor a module that can be imported")
    else:
        with blaming(plugin):
            importlib.import_module(plugin)


def is_importable(module: str) -> bool:
    try:
        return all(map(str.isidentifier, module.split("."))) and importlib.util.find_spec(module) is not None
    except (ModuleNotFoundError, ValueError):
        return False


def _load_file(path: str) -> None:
    name = _files.setdefault(path, f"{FILE_MODULE}{len(_files)}")
    if name in sys.modules:
        return
    loader = SourceFileLoader(name, path)
    spec = importlib.util.spec_from_file_location(name, path, loader=loader)
    assert spec is not None
    # Like a script, it may import its neighbours. They come last, so that they hide nothing.
    if os.path.dirname(path) not in sys.path:
        sys.path.append(os.path.dirname(path))
    sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        with blaming(path):
            loader.exec_module(sys.modules[name])
    except BaseException:
        del sys.modules[name]
        raise
