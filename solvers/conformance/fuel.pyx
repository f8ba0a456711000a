"""Small problems end before compiled code polls the budget, so a check that wants a stop brings the poll forward."""

from ..core.engine cimport Engine


def poll_after(Engine engine not None, work):
    engine.state.fuel = work
