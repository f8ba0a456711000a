"""Registering users' propagators, variable orders and feature groups, here and in the processes that measure."""

from __future__ import annotations

import inspect
import os
import re
import sys
import typing
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Annotated, Any, Literal, NamedTuple, TypeVar

from portfolio import features
from portfolio.solvers import Algorithm, Engine, Option, UsageError, extension, plugins, register, register_order

from .auto.selection import PROBE_GROUPS

Propagator = extension.Propagator
View = extension.View

Kind = TypeVar("Kind", bound=type[extension.Propagator])
Order = TypeVar("Order", bound=Callable[[extension.View, list[int]], int])
Group = TypeVar("Group", bound=Callable[[extension.View], Mapping[str, float]])

FEATURE_GROUP = "feature group"
_WORD = r"[^\s(),=]+"


class Origin(NamedTuple):
    """The module that registered something. A script has only a file, and an interactive session has neither."""

    module: str
    file: str


_origins: dict[tuple[str, str], Origin] = {}
_restoring = False


def _caller(name: object) -> Origin:
    """Where the decorator that calls this is written."""
    if not isinstance(name, str) or not re.fullmatch(_WORD, name):
        raise UsageError(f"an extension needs a name without blanks, brackets, commas or '=', not {name!r}")
    names = sys._getframe(2).f_globals
    module, file = getattr(names.get("__spec__"), "name", ""), names.get("__file__") or ""
    by_path = module == "__main__" or module.startswith(plugins.FILE_MODULE)
    return Origin("" if by_path else module, os.path.realpath(file) if os.path.isfile(file) else "")


def _again(kind: str, name: str, origin: Origin) -> bool:
    """A file may define its own names anew, as a notebook does when a cell runs twice."""
    return (kind, name) in _origins and _origins[kind, name].file == origin.file


def _option(owner: str, parameter: inspect.Parameter, hint: Any) -> Option:
    text = ""
    if typing.get_origin(hint) is Annotated:
        hint, text = typing.get_args(hint)[:2]
    choices = typing.get_args(hint) if typing.get_origin(hint) is Literal else ()
    kinds = [
        each for each in (hint, *typing.get_args(hint), type(parameter.default)) if each in (bool, int, float, str)
    ]
    if parameter.default is parameter.empty or not kinds:
        raise UsageError(f"{owner}: the option {parameter.name} needs a default, and to be a bool, int, float or str")
    choices = choices if kinds[0] is str else ()
    return Option(parameter.name, kinds[0], parameter.default, str(text), choices, least=-(2**62))


def _options(name: str, kind: type[extension.Propagator]) -> tuple[Option, ...]:
    hints = typing.get_type_hints(kind.setup, include_extras=True)
    _, *parameters = inspect.signature(kind.setup).parameters.values()
    named = [each for each in parameters if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    return tuple(_option(name, each, hints.get(each.name)) for each in named)


def propagator(
    name: str, *, enforces: str = "", cost: str = "", source: str = "", gac: bool = False, local: bool = False
) -> Callable[[Kind], Kind]:
    """Register a subclass of `Propagator` as an algorithm. Its docstring and the texts describe it in listings.

    `gac` and `local` are the promises of `Algorithm`. One that does not replace GAC keeps the first without saying so.
    """
    origin = _caller(name)

    def decorate(kind: Kind) -> Kind:
        if not (isinstance(kind, type) and issubclass(kind, Propagator)):
            raise UsageError(f"{name} must be a subclass of portfolio.Propagator")
        summary = " ".join((kind.__doc__ or kind.__name__).strip().split("\n\n")[0].split())
        factory = partial(extension.built, kind, name)
        entry = Algorithm(
            name,
            "extensions",
            summary,
            enforces,
            cost,
            source,
            options=_options(name, kind),
            propagator=factory,
            gac=gac or not kind.replaces_gac,
            local=local,
        )
        register(entry, replace=_again("algorithm", name, origin))
        _origins["algorithm", name] = origin
        return kind

    return decorate


def variable_order(name: str) -> Callable[[Order], Order]:
    """Register a function from a `View` and the unfixed candidates to the variable to branch on."""
    origin = _caller(name)

    def decorate(choose: Order) -> Order:
        register_order(name, partial(extension.PythonOrder, choose, name), replace=_again("order", name, origin))
        _origins["order", name] = origin
        return choose

    return decorate


def feature_group(name: str) -> Callable[[Group], Group]:
    """Register a function from a `View` to named numbers. Their names get the group's and a dot in front."""
    origin = _caller(name)

    def decorate(function: Group) -> Group:
        def measured(shape: Any) -> dict[str, float]:
            with plugins.blaming(name):
                found = function(View(Engine(shape.network, shape.budget)))
                return {f"{name}.{key}": float(number) for key, number in found.items()}

        if name in (*features.GROUPS, *PROBE_GROUPS, "all") and not _again(FEATURE_GROUP, name, origin):
            raise UsageError(f"there already is a feature group {name!r}")
        features.GROUPS[name] = measured
        _origins[FEATURE_GROUP, name] = origin
        return function

    return decorate


def needed_by(specs: Iterable[str]) -> dict[str, Any] | None:
    """What `restore` needs, as JSON data, to run these specs and every feature group in another process."""
    if _restoring:
        raise UsageError('collect imports the script again to measure, so call it under `if __name__ == "__main__":`')
    plugins.load_installed()
    words = set(re.findall(_WORD, " ".join(specs)))
    needed = [[*key, *origin] for key, origin in _origins.items() if key[0] == FEATURE_GROUP or key[1] in words]
    for kind, name, module, file in needed:
        if not (module or file):
            raise UsageError(f"collect measures in other processes, so the {kind} {name!r} must be defined in a file")
    return {"path": [os.path.abspath(each) for each in sys.path], "needed": needed} if needed else None


def restore(wanted: Mapping[str, Any]) -> None:
    """Import the modules that registered the extensions. A script runs under another name than `__main__`."""
    global _restoring
    _restoring = True
    sys.path += [each for each in wanted["path"] if each not in sys.path]
    for kind, name, module, file in wanted["needed"]:
        if (kind, name) not in _origins:
            plugins.load(module if plugins.is_importable(module) else file)
        if (kind, name) not in _origins:
            raise UsageError(
                f"importing {file or module} does not register the {kind} {name!r}: do it at the top level"
            )
