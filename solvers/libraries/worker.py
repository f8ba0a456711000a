"""The main loop of a library's process: take a job, then answer its questions."""

from __future__ import annotations

import gc
import os
import pickle
import sys
from importlib import import_module
from types import ModuleType
from typing import Any

from ..errors import UnsupportedError
from .backend import Backend, Link
from .messages import Job


def _defer(name: str) -> None:
    """`import name` then costs nothing until the module is used. The standard LazyLoader wakes on that statement."""

    def load(attribute: str) -> Any:
        if sys.modules.get(name) is stand_in:
            del sys.modules[name]
        value = getattr(import_module(name), attribute)
        setattr(stand_in, attribute, value)
        return value

    stand_in = ModuleType(name)
    vars(stand_in)["__getattr__"] = load
    sys.modules.setdefault(name, stand_in)


def _begin(job: Job) -> Backend:
    module, _, name = job.backend.partition(":")
    factory = getattr(import_module(module), name)
    with open(job.path, "rb") as file:
        reader = pickle.Unpickler(file)
        problem = reader.load()
        problem.constraints = tuple([each for batch in iter(reader.load, None) for each in batch])
    os.unlink(job.path)
    backend: Backend = factory(problem, job.seed, **job.options)
    return backend


def _serve(link: Link) -> None:
    job, backend = None, None
    while True:
        message = link.receive()
        if isinstance(message, Job):
            if job is not None:
                backend = None
                gc.collect()
                gc.freeze()
            job = message
        elif not link.superseded():
            assert job is not None
            link.question = message.number
            backend = backend or _begin(job)
            if link.superseded():
                continue
            core = backend.search(message, link)
            link.report(*(("done", None) if core is None else ("refuted", tuple(core))))


def main() -> None:
    # Translation makes millions of objects and hardly a cycle.
    gc.disable()
    # NumPy takes as long to import as a library does, and only tables need it.
    _defer("numpy")
    sys.setrecursionlimit(10_000)
    # Whatever a library prints must not end up among the reports.
    link = Link(0, os.dup(1))
    os.dup2(2, 1)
    try:
        _serve(link)
    except (EOFError, ConnectionError):
        pass
    except ImportError as error:
        link.report("missing", str(error))
    except UnsupportedError as error:
        link.report("failed", f"declines the problem: {error}")
    except MemoryError:
        link.report("failed", "ran out of memory")
    except Exception as error:
        link.report("failed", f"failed with {type(error).__name__}: {error}")
    os._exit(0)


if __name__ == "__main__":
    main()
