"""Run as a script: eight threads make the process's first calls at once, with some imports slowed."""

import random
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import portfolio

CAR = Path(__file__).parents[2] / "data" / "samples" / "car.xml"
SPECS = ["auto", "auto", "h3c", "clusters", "btd", "cdcl", "perfb", "dangles", "dual", "cliques", "sac", "pw-ct"]
THREADS = 8


class Dawdler:
    """Finds nothing, but lets the other threads overtake at some imports."""

    def find_spec(self, name, path=None, target=None):
        time.sleep(0.05 if name.startswith("portfolio") and random.random() < 0.15 else 0)


def main(seed, extra_specs):
    random.seed(seed)
    specs = [*extra_specs, *random.sample(SPECS, THREADS)][:THREADS]
    # Every other run shares one problem, which then has been read but never normalised.
    source = portfolio.load(CAR) if seed % 2 else CAR
    barrier = threading.Barrier(THREADS)

    def call(number):
        barrier.wait()
        if (number + seed // 2) % 2:
            return portfolio.minimal(source, algorithm=specs[number]).status
        return portfolio.solve(source, algorithm=specs[number]).status

    sys.meta_path.insert(0, Dawdler())
    sys.setswitchinterval(1e-5)
    with ThreadPoolExecutor(THREADS) as pool:
        print(*pool.map(call, range(THREADS)))


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2:])
