"""What programs can rely on: names and signatures, flags, JSON keys and routes.

Run at a release, this prints the record that `tests/release/surface.json` keeps.
"""

import asyncio
import importlib
import inspect
import json
import pkgutil
import socket
import tempfile
from pathlib import Path

import click
from click.testing import CliRunner

import portfolio
from portfolio import cli

TESTS = Path(__file__).parents[1]
CAR = str(TESTS.parent / "data/samples/car.xml")
RUNS = str(TESTS / "models/stored/runs-1")
PACKAGES = ["portfolio", "portfolio.solvers", "portfolio.features", "portfolio.models"]
WHOLE_MODULES = ["portfolio.constraints", "portfolio.extensions", "portfolio.solvers.plugins"]
"""Fronts that have no `__all__`."""
COMMAND_LINES = {
    "solve": ["solve", CAR],
    "solve --all": ["solve", CAR, "--all"],
    "count": ["count", CAR],
    "minimal": ["minimal", CAR],
    "filter": ["filter", CAR],
    "features": ["features", CAR],
    "features --clusters": ["features", CAR, "--clusters"],
    "explain": ["explain", CAR],
    "explain --task minimal": ["explain", CAR, "--task", "minimal"],
    "algorithms": ["algorithms"],
    "check": ["check", CAR],
    "train": ["train", RUNS, "--learner", "tree", "-o", "{folder}/model.json"],
    "evaluate": ["evaluate", RUNS, "--learner", "tree", "--folds", "2"],
}
KEYED_BY_DATA = {"solution", "solutions", "domains", "statistics", "importance", "votes"}


def modules():
    for name in PACKAGES:
        package = importlib.import_module(name)
        yield package
        for found in pkgutil.walk_packages(package.__path__, f"{name}."):
            if not found.name.rpartition(".")[2].startswith("_") and found.name not in PACKAGES:
                yield importlib.import_module(found.name)


def defined_in(module):
    """Its own public classes and functions."""
    return sorted(
        name
        for name, value in vars(module).items()
        if not name.startswith("_") and callable(value) and getattr(value, "__module__", "") == module.__name__
    )


def parameters(function):
    """Each as `name`, `name=` if it has a default, and with `*` or `**` as in source; None if they cannot be read."""
    try:
        given = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    words = []
    for each in given:
        if each.kind is each.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        words.append(f"{stars}{each.name}{'' if each.default is each.empty else '='}")
    return " ".join(words)


def members(kind):
    """Those that the class has from this package, not from a library's base class."""
    own = [base for base in kind.__mro__ if base.__module__.startswith("portfolio")]
    return sorted({name for base in own for name in vars(base) if not name.startswith("_")})


def signatures():
    """Of all that a front exports, by dotted name."""
    found = {}
    for module in modules():
        for name in defined_in(module) if module.__name__ in WHOLE_MODULES else getattr(module, "__all__", ()):
            value, key = getattr(module, name), f"{module.__name__}:{name}"
            found[key] = parameters(value) if callable(value) else None
            for member in members(value) if inspect.isclass(value) else ():
                found[f"{key}.{member}"] = parameters(getattr(value, member))
    return found


def flags():
    def of(command, path):
        listed = found[path] = []
        for each in command.params:
            words = [*each.opts, *each.secondary_opts]
            listed += words + [f"{words[0]}={choice}" for choice in getattr(each.type, "choices", ())]
        if isinstance(command, click.Group):
            context = click.Context(command)
            for name in command.list_commands(context):
                of(command.get_command(context, name), f"{path} {name}")

    found = {}
    of(cli.portfolio, "portfolio")
    return found


def key_paths(data, path=""):
    if isinstance(data, list):
        return {each for item in data for each in key_paths(item, path)}
    if not isinstance(data, dict):
        return set()
    inner = [key_paths(value, f"{path}{key}.") for key, value in data.items() if key not in KEYED_BY_DATA]
    return {path + key for key in data}.union(*inner)


def json_keys(name):
    with tempfile.TemporaryDirectory() as folder:
        words = [word.replace("{folder}", folder) for word in COMMAND_LINES[name]]
        output = CliRunner().invoke(cli.portfolio, [*words, "--json"], catch_exceptions=False).stdout
    return sorted(key_paths(json.loads(output)))


def routes():
    """Those of `watch` that answer, with the keys of their JSON."""
    import aiohttp

    from portfolio.settings import Settings
    from portfolio.solvers import Budget, normalise
    from portfolio.viewer.server import Viewer

    async def visit():
        problem, budget, address = portfolio.load(CAR), Budget(60), asyncio.Queue()
        viewer = Viewer(problem, normalise(problem), Settings(algorithm="ct"))
        with socket.create_server(("127.0.0.1", 0)) as listener:
            serving = asyncio.create_task(viewer.serve(listener, budget, address.put_nowait))
            found = {}
            async with aiohttp.ClientSession(await address.get()) as client:
                while viewer.session.frame["phase"] == "preparing":
                    await asyncio.sleep(0.01)
                for route in ("GET /", "GET /main.js", "GET /overview", "GET /state", "POST /control"):
                    method, path = route.split()
                    body = {"command": "pause"} if method == "POST" else None
                    async with client.request(method, path, json=body, raise_for_status=True) as response:
                        is_json = response.content_type == "application/json"
                        found[route] = sorted(key_paths(await response.json())) if is_json else []
            budget.stop("interrupt")
            await serving
        return found

    return asyncio.run(visit())


def algorithms():
    return {each.name: [option.name for option in each.options] for each in portfolio.solvers.algorithms()}


def record():
    return {
        "definitions": {module.__name__: " ".join(defined_in(module)) for module in modules()},
        "signatures": signatures(),
        "keywords": sorted(portfolio.settings.Options.__annotations__),
        "algorithms": algorithms(),
        "flags": flags(),
        "json": {name: json_keys(name) for name in COMMAND_LINES},
        "routes": routes(),
    }


if __name__ == "__main__":
    sections = []
    for section, entries in record().items():
        if isinstance(entries, dict):
            lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
            sections.append(f'"{section}": {{\n{lines}\n}}')
        else:
            sections.append(f'"{section}": {json.dumps(entries)}')
    print("{\n" + ",\n".join(sections) + "\n}")
