"""Drive a propagator through seeded assignments, removals and backtracks."""

import random
from collections.abc import Iterator

from ..core.engine import Engine
from ..core.propagator import Propagator
from .closures import Domains


def domains_of(engine: Engine) -> Domains:
    return [set(engine.domain(variable).tolist()) for variable in range(len(engine.network.domains))]


def replay(propagator: Propagator, seed: int, steps: int = 14) -> Iterator[tuple[Domains, Domains | None]]:
    """Yield the domains before and after each propagation (None after a wipe-out), while the engine still has them."""
    engine = propagator.engine
    draw = random.Random(seed)
    # Some walks skip the root, as a driver may first call a propagator deep in the search.
    for step in range(seed % 3 == 0, steps):
        while engine.depth and (draw.random() < 0.3 or engine.sizes().max() == 1):
            engine.pop()
        if step:
            engine.push()
            for _ in range(draw.choice([1, 1, 2, 3])):
                variable = draw.randrange(len(engine.network.domains))
                values = engine.domain(variable).tolist()
                if draw.random() < 0.4:
                    engine.assign(variable, draw.choice(values))
                else:
                    for value in draw.sample(values, max(1, draw.randrange(len(values)))):
                        engine.remove(variable, value)
        before = domains_of(engine)
        consistent = propagator.run()
        yield before, domains_of(engine) if consistent else None
        if not consistent:
            if not engine.depth:
                return
            engine.pop()
