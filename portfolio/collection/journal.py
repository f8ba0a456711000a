"""Every measurement, appended as it is made. The ASlib files beside it are derived from it."""

from __future__ import annotations

import fcntl
import json
import math
import os
import warnings
from collections.abc import Container, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from portfolio.features import STATED_GROUPS
from portfolio.models import NETWORK, Runs, RunsError, family_folds
from portfolio.solvers import InputWarning

if TYPE_CHECKING:
    from .isolation import Record

FILE_NAME = "journal.jsonl"
VERSION = 2


def _claim(record: Record) -> str:
    return str(record["answer"] if "answer" in record else f"a solution of cost {record['steps'][-1][1]}")


def _contradicts(proof: Record, other: Record) -> bool:
    if "answer" not in proof or "answer" in other:
        return "answer" in proof and bool(proof["answer"] != other["answer"])
    status, _, cost = proof["answer"].partition(" ")
    return "steps" in other and (status == "UNSAT" or other["steps"][-1][1] < int(cost))


class Journal:
    """The first line holds the version and the conditions. Each other is one record, told apart by its `kind`."""

    def __init__(self, folder: Path, conditions: dict[str, Any]) -> None:
        """Conditions that are None are taken from the journal, if there is one."""
        self.path = folder / FILE_NAME
        self.files: dict[str, Record] = {}
        """By the digest of their bytes."""
        self.cases: dict[str, Record] = {}
        """By fingerprint: the name and family of the first to have it."""
        self.feature_names: dict[str, list[str]] = {}
        self.measured: dict[tuple[str, str, str], Record] = {}
        """By fingerprint, kind and name."""
        self.algorithms: list[str] = []
        self.commands: set[str] = set()
        """The algorithms that are a user's own solvers. Their commands are never stored."""
        self.header: Record = {}
        self._claims: dict[str, list[Record]] = {}
        self._provenances: list[Record] = []
        self._new_provenance: Record | None = None
        if not self.path.exists() and (folder / "description.txt").exists():
            raise RunsError(f"{folder} holds runs but no {FILE_NAME}, so nothing can be added to them")
        folder.mkdir(parents=True, exist_ok=True)
        self._file = open(self.path, "a+b")  # noqa: SIM115 (open until `close`, since it holds the lock)
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            self._read()
            self._require(conditions)
        except BaseException as error:
            self._file.close()
            if isinstance(error, BlockingIOError):
                raise RunsError(f"another collection is writing to {folder}") from None
            raise

    def _read(self) -> None:
        self._file.seek(0)
        *lines, torn = self._file.read().split(b"\n")
        for number, line in enumerate(lines, 1):
            try:
                record = json.loads(line)
                if number > 1:
                    self._absorb(record)
                elif record["version"] > VERSION:
                    raise RunsError(f"{self.path} has version {record['version']}; upgrade csp-portfolio to add to it")
                else:
                    self.header = record
                    self._provenances.append(record["provenance"])
            except (json.JSONDecodeError, UnicodeDecodeError, KeyError, TypeError):
                raise RunsError(f"{self.path}:{number}: this line is damaged; delete it to measure it again") from None
        # A kill can leave half a line, whose measurement is made again.
        self._file.truncate(self._file.tell() - len(torn))

    def _require(self, conditions: dict[str, Any]) -> None:
        for name, value in conditions.items() if self.header else ():
            if value is not None and self.header[name] != value:
                raise RunsError(
                    f"the runs in {self.path.parent} have {name} {self.header[name]}, not {value}; "
                    "keep to that, or use another folder"
                )

    def begin(self, header: Record) -> None:
        if not self.header:
            self.header = {"version": VERSION, **header}
            self._append(self.header)
            self._provenances.append(header["provenance"])
        elif header["provenance"] != self._provenances[-1]:
            self._new_provenance = header["provenance"]

    def choose(self, given: Iterable[str], commands: Container[str], defaults: Iterable[str]) -> list[str]:
        """Add algorithms to those that the runs have, with the defaults if they have none yet; return them all."""
        for name in [*(() if self.algorithms else defaults), *given]:
            if name not in self.algorithms:
                self.add({"kind": "algorithm", "name": name, "command": name in commands})
        return self.algorithms

    def close(self) -> None:
        self._file.close()

    def _append(self, record: Record) -> None:
        self._file.write(json.dumps(record, separators=(",", ":")).encode() + b"\n")
        self._file.flush()
        if record.get("seconds", 0) > 0.5:
            os.fsync(self._file.fileno())

    def add(self, record: Record) -> None:
        for other in self._claims.get(record.get("case", ""), ()):
            if _contradicts(other, record) or _contradicts(record, other):
                raise RunsError(
                    f"on {self.cases[record['case']]['name']}, {other['name']} answered {_claim(other)} "
                    f"but {record['name']} answered {_claim(record)}; one of them is wrong"
                )
        if found := record.pop("features", None):
            if record["name"] not in self.feature_names:
                self.add({"kind": "names", "step": record["name"], "names": list(found)})
            if new := found.keys() - set(self.feature_names[record["name"]]):
                message = f"{record['name']} has changed since these runs began; to keep {', '.join(sorted(new))}"
                warnings.warn(f"{message}, collect into a new folder", InputWarning, stacklevel=2)
            record["values"] = [found.get(name) for name in self.feature_names[record["name"]]]
        if self._new_provenance and record["kind"] in ("run", "step"):
            old, new = self._provenances[-1], self._new_provenance
            changes = ", ".join(f"{key} {old.get(key)} is now {new[key]}" for key in new if old.get(key) != new[key])
            warnings.warn(f"new times may not compare with those so far: {changes}", InputWarning, stacklevel=2)
            record["provenance"], self._new_provenance = new, None
        self._append(record)
        self._absorb(record)

    def _absorb(self, record: Record) -> None:
        if "provenance" in record:
            self._provenances.append(record["provenance"])
        if record["kind"] == "file":
            self.files[record["digest"]] = record
            for cluster, case in record["cases"]:
                name = record["name"] if cluster < 0 else f"{record['name']}#{cluster}"
                self.cases.setdefault(case, {"name": name, "family": record["family"]})
        elif record["kind"] == "algorithm":
            self.algorithms.append(record["name"])
            if record["command"]:
                self.commands.add(record["name"])
        elif record["kind"] == "names":
            self.feature_names[record["step"]] = record["names"]
        else:
            self.measured[record["case"], record["kind"], record["name"]] = record
            if "answer" in record or "steps" in record:
                self._claims.setdefault(record["case"], []).append(record)

    def _whole_run(self, case: str, name: str) -> Record:
        """With the time that its network took, unless it needs none."""
        run = self.measured[case, "run", name]
        network = self.measured.get((case, "step", NETWORK))
        before = network["seconds"] if network and self._is_on_network(name, run) else 0
        seconds = min(round(before + run["seconds"], 6), self.header["cutoff"])
        steps = [(round(before + when, 4), cost) for when, cost in run.get("steps", ())]
        status = "timeout" if run["status"] == "ok" and seconds >= self.header["cutoff"] else run["status"]
        return {"status": status, "seconds": seconds, "steps": steps}

    def _is_on_network(self, name: str, run: Record) -> bool:
        return not (run.get("stated") or name in self.commands)

    def runs(self, algorithms: list[str]) -> Runs | None:
        """The cases on which all these algorithms have run, if there are any."""
        cases = [case for case in self.cases if all((case, "run", name) in self.measured for name in algorithms)]
        cases.sort(key=lambda case: self.cases[case]["name"])
        if not cases or not algorithms or not self.feature_names:
            return None
        has_network = any((case, "step", NETWORK) in self.measured for case in cases)
        groups: dict[str, list[str]] = {**self.feature_names, **({NETWORK: []} if has_network else {})}
        absent = {"status": "unknown", "seconds": math.nan}
        runs = [[self._whole_run(case, name) for name in algorithms] for case in cases]
        steps = [[self.measured.get((case, "step", step), absent) for step in groups] for case in cases]
        families = [self.cases[case]["family"] for case in cases]
        return Runs(
            instances=[self.cases[case]["name"] for case in cases],
            algorithms=algorithms,
            runtimes=[[run["seconds"] for run in row] for row in runs],
            status=[[run["status"] for run in row] for row in runs],
            improvements=[[run["steps"] for run in row] for row in runs] if self.header["task"] == "optimise" else None,
            on_network=[name for name in algorithms if self._is_on_network(name, self.measured[cases[0], "run", name])],
            cutoff=self.header["cutoff"],
            feature_names=[name for names in groups.values() for name in names],
            features=[
                [
                    value
                    for step, names in zip(row, groups.values(), strict=True)
                    for value in step.get("values", [None] * len(names))
                ]
                for row in steps
            ],
            steps=groups,
            requires={step: [NETWORK] for step in groups if has_network and step not in (NETWORK, *STATED_GROUPS)},
            costs=[[step["seconds"] for step in row] for row in steps],
            step_status=[[step["status"].replace("not_applicable", "other") for step in row] for row in steps],
            families=families,
            folds=family_folds(families if len(set(families)) > 1 else cases),
            name=self.path.parent.resolve().name,
            task=self.header["task"],
            provenance={
                key: " and ".join(dict.fromkeys(str(each[key]) for each in self._provenances if key in each))
                for key in self._provenances[-1]
            },
        )
