"""The raw rows of a run, appended as they come, and the solutions beside them."""

import gzip
import hashlib
import json
import threading


class Journal:
    """A row is for one instance and solver. A later one adds to an earlier one, as the checker's verdict does."""

    def __init__(self, path):
        self.path = path
        self.rows = {}
        self._solutions = path.with_suffix(".solutions")
        self._solutions.mkdir(parents=True, exist_ok=True)
        self._lock = threading.Lock()
        text = path.read_bytes() if path.exists() else b""
        # A kill may have cut the last line short, which the next row must not run on from.
        self._whole = text.rfind(b"\n") + 1 if text and not text.endswith(b"\n") else None
        for line in text[: self._whole].splitlines():
            self._merge(json.loads(line))

    def _merge(self, row):
        self.rows.setdefault((row["instance"], row["solver"]), {}).update(row)

    def add(self, row):
        with self._lock, self.path.open("a") as lines:
            if self._whole is not None:
                lines.truncate(self._whole)
                self._whole = None
            self._merge(row)
            print(json.dumps(row), file=lines)

    def keep(self, instance, solver, solution):
        """The name under which it is kept."""
        name = hashlib.sha256(f"{instance} {solver}".encode()).hexdigest()[:16] + ".xml.gz"
        (self._solutions / name).write_bytes(gzip.compress(solution.encode(), 1))
        return name

    def solution(self, row):
        return gzip.decompress((self._solutions / row["solution"]).read_bytes()).decode()

    def by_instance(self, solvers):
        """For each instance that all these solvers have run: solver -> row."""
        names = dict.fromkeys(instance for instance, _ in self.rows)
        whole = [name for name in names if all((name, solver) in self.rows for solver in solvers)]
        return {name: {solver: self.rows[name, solver] for solver in solvers} for name in whole}
