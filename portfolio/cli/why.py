"""`portfolio why`."""

from __future__ import annotations

import json
import sys
from dataclasses import dataclass, field

import click

from portfolio.solvers import Budget, Problem, Stopped, describe_choice

from ..configuration.explanations import Rule, explain_conflict
from ..configuration.searching import Searcher
from ..settings import Assumptions
from .answering import STATUS_WORDS, comment
from .options import assume_option, assumptions, json_option, memory_option, quiet_option, timeout_option
from .reading import ReadingOptions, load_problem, reading_options
from .supervision import STOPS, command_budget, exit_status, supervised


@dataclass
class Findings:
    """Filled in step by step, so that a stopped run has something to print. None is not known yet."""

    status: str = "UNKNOWN"
    stopped_by: str | None = None
    choices: list[str] | None = None
    rules: list[Rule] | None = None
    repairs: list[list[str]] = field(default_factory=list)
    more_repairs: bool = False
    wording: dict[str, str] = field(default_factory=dict)

    def gather(self, problem: Problem, assume: Assumptions, most_repairs: int, budget: Budget) -> None:
        assumed = problem.assumed(assume)
        self.wording = {problem.names[each]: describe_choice(problem, each, assumed[each]) for each in assumed}
        explanation = explain_conflict(Searcher(problem), lambda: budget, assumed)
        if explanation is None:
            self.status, self.choices, self.rules = "SAT", [], []
            return
        self.status, self.choices = "UNSAT", explanation.choices
        self.rules = explanation.rules
        for repair in explanation.each_repair():
            if len(self.repairs) == most_repairs:
                self.more_repairs = True
                break
            self.repairs.append(repair)

    def as_json(self) -> str:
        outcome = {"status": self.status, "complete": self.stopped_by is None, "stopped_by": self.stopped_by}
        rules = None if self.rules is None else [rule.as_dict() for rule in self.rules]
        repairs = {"repairs": self.repairs, "more_repairs": self.more_repairs}
        return json.dumps({**outcome, "choices": self.choices, "rules": rules, **repairs})

    def as_text(self, quiet: bool) -> str:
        notes = []
        if self.status == "SAT":
            notes.append("there is a solution, so there is nothing to explain")
        elif self.choices == []:
            notes.append("the rules allow no solution, whatever is assumed")
        if self.more_repairs:
            notes.append("there are more repairs; --repairs N lists N")
        stop = [f"stopped by {STOPS[self.stopped_by]}, so the answer is incomplete"] if self.stopped_by else []
        lines = [
            *map(comment, stop if quiet else notes + stop),
            f"s {STATUS_WORDS[self.status]}",
            *(f"choice {self.wording[name]}" for name in self.choices or ()),
            *(f"rule {rule}" for rule in self.rules or ()),
            *(f"repair drop {' and '.join(self.wording[name] for name in repair)}" for repair in self.repairs),
        ]
        return "\n".join(" ".join(line.splitlines()) for line in lines)


@click.command()
@click.argument("file")
@assume_option
@click.option(
    "--repairs", type=click.IntRange(min=0), default=10, metavar="N", help="Most repairs to list.  [default: 10]"
)
@timeout_option
@memory_option
@json_option
@quiet_option
@reading_options
def command(
    file: str,
    assume: tuple[str, ...],
    repairs: int,
    timeout: float | None,
    memory: int | None,
    as_json: bool,
    quiet: bool,
    reading: ReadingOptions,
) -> None:
    """Say which assumptions and rules leave no solution, and what to drop."""
    findings, budget, assumed = Findings(), command_budget(timeout, memory), assumptions(assume)

    def report(stopped_by: str | None) -> None:
        findings.stopped_by = stopped_by
        print(findings.as_json() if as_json else findings.as_text(quiet))

    stopped_by = None
    with supervised(budget, report):
        try:
            problem = load_problem(file, reading, budget, quiet)
            problem.require_no_objective("why")
            # A formula's labels say more than its numbers, unless the user has spoken in numbers.
            if problem.labels and set(problem.names).isdisjoint(assumed):
                problem = problem.with_names()
            findings.gather(problem, assumed, repairs, budget)
        except Stopped as stop:
            stopped_by = stop.reason
    report(stopped_by)
    sys.exit(exit_status(stopped_by))
