"""Measure the papers' findings again, and write them side by side as a Markdown table."""

import argparse
import re
import statistics
import time
import warnings
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import corpus

import portfolio
from portfolio.counting import CountRun
from portfolio.settings import Settings

CUTOFF = 2.0
NOISE = 1.1
STATIC = {"order": "dom/deg"}


class Finding(NamedTuple):
    claim: str
    instances: str | list
    """A pattern for the corpus's paths, or problems."""
    measure: str
    specs: list[str]
    """As the paper ranks them, best first."""
    options: dict = {}  # noqa: RUF012
    most: int = 6
    tie: bool = False
    """The paper finds them equal."""


def drawn(family, count, **parameters):
    return [portfolio.generate(family, seed=seed, **parameters) for seed in range(count)]


def findings():
    ternary = drawn("model-b", 4, arity=3, variables=15, values=10, constraints=45, tightness=0.54)
    binary = drawn("model-b", 3, variables=50, values=25, density=0.2, tightness=0.6)
    weak = [f"rstar(m={m}, weak=true)" for m in (4, 3, 2)]
    queues = [f"clusters(pertuple, queue={queue})" for queue in ("static", "random")]
    pairwise_order = {"order": "dom/ddeg", "restarts": "none"}
    yield (
        "Schneider 2022",
        [
            Finding(
                "PW-CT beats CT on aim-100 (2.5 s against 17.9 s)",
                "aim-100/",
                "solve",
                ["pw-ct", "ct"],
                pairwise_order,
                18,
            ),
            Finding(
                "and on aim-200 (11.3 s against 1,832 s)", "aim-200/", "solve", ["pw-ct", "ct"], pairwise_order, 19
            ),
            Finding(
                "CT beats PW-CT on random ternary tables (2.5 times)", ternary, "solve", ["ct", "pw-ct"], pairwise_order
            ),
            Finding("CT, then STRbit, STR2 and GAC2001", ternary, "solve", ["ct", "strbit", "str2", "gac2001"]),
            Finding("PW-CT beats PW-AC2, which beats PW-AC", ternary, "solve", ["pw-ct", "pw-ac2", "pw-ac"]),
            Finding(
                "The minimal dual speeds eSTR2 up", "cnf/jnh/", "solve", ["estr2(dual=minimal)", "estr2(dual=full)"]
            ),
            Finding(
                "PerFB beats PerTuple at m = 3 on loose binary tables",
                drawn("model-b", 3, variables=20, values=20, density=0.25, tightness=0.65),
                "solve",
                ["rstar(m=3, weak=true, by=perfb, root_only=true)", "rstar(m=3, weak=true, by=pertuple)"],
            ),
            Finding("Dangles help CT on dubois", "Dubois-(10|015|018)", "nodes", ["dangles(ct)", "ct"]),
        ],
    )
    yield (
        "Karakashian 2013",
        [
            Finding(
                "m = 4 refutes all composed-25-1 and -75-1, m = 3 half", "composed-[27]5-01", "refuted", weak, most=29
            ),
            Finding(
                "Nodes fall with strength on unsatisfiable aim-50",
                "aim-50.*-no",
                "nodes",
                [*weak, "maxrpwc", "ct"],
                STATIC,
            ),
            Finding(
                "wR(*,2)C refutes rand-10-20-10 without search", drawn("wide-tables", 4), "refuted", [weak[2], "ct"]
            ),
            Finding(
                "dubois stays exponential without BTD", "Dubois-(10|015)", "nodes", ["btd", weak[0], weak[2]], STATIC
            ),
            Finding(
                "Bolstering refutes more than plain clusters",
                "aim-(50|100).*-no",
                "refuted",
                ["clusters(rstar(m=3, weak=true), bolster=projection)", "clusters(rstar(m=3, weak=true))"],
                most=14,
            ),
            Finding("The static queue beats the random one", "modifiedRenault/|composed-25-01-02", "filter", queues),
            Finding(
                "WitnessBTD counts with fewer nodes than BTD",
                drawn("planted-tree", 6, tightness=0.55),
                "count nodes",
                ["witness-btd", "btd"],
                STATIC,
            ),
            Finding("PerTuple wins on loose problems", "v32_d8_p20_t10", "minimal", ["pertuple", "allsol"]),
            Finding("AllSol wins where solutions are few", "rand-2-30-15-fcd/", "minimal", ["allsol", "pertuple"]),
        ],
    )
    yield (
        "Reeson 2016",
        [
            Finding(
                "PPC refutes composed-25-1 and -75-1", "composed-[27]5-01", "refuted", ["sigma-ppc", "ct"], most=29
            ),
            Finding(
                "At model B's peak: σ-ΔPPC with supports, sCDC1, PC-2001, PC-8, sDC2, PC-2",
                binary,
                "filter",
                ["sigma-ppc(supports=shared)", "scdc1", "pc2001", "pc8", "sdc2", "pc2"],
            ),
            Finding("A queue of triangles beats one of edges", binary, "filter", ["delta-ppc", "ppc-ap"]),
            Finding("With much fill, probing beats PPC", "qcp/.*-20-", "filter", ["scdc1", "sigma-ppc"], most=3),
        ],
    )
    yield (
        "Stergiou 2001",
        [
            Finding(
                "GAC on allDifferent needs fewer nodes than AC on all-interval",
                drawn("all-interval", 1, size=9),
                "count nodes",
                ["ct", "decompose"],
                {"order": "dom"},
            ),
            Finding(
                "and on quasigroup completion",
                drawn("quasigroup-completion", 6, order=14, method="holes", filled=0.55),
                "nodes",
                ["ct", "decompose"],
                {"order": "brelaz"},
            ),
            Finding(
                "Stronger forward checking visits fewer nodes",
                drawn("model-b", 4, arity=3, variables=14, values=5, constraints=35, tightness=0.48),
                "nodes",
                ["ct", "nfc5", "nfc3", "nfc2", "nfc1", "nfc0"],
                {"order": "lex"},
            ),
            Finding(
                "The hidden encoding walks GAC's tree",
                ternary[:2],
                "nodes",
                ["hidden", "ct"],
                {"order": "lex"},
                tie=True,
            ),
        ],
    )


def run(finding, problem, spec):
    """The figure, lower being better, and whether the run finished."""
    options = {"algorithm": spec, "timeout": CUTOFF, **finding.options}
    started = time.perf_counter()
    if finding.measure == "count nodes":
        result = CountRun(problem, Settings.of(options)).run()
    else:
        task = {"refuted": "filter", "nodes": "solve"}.get(finding.measure, finding.measure)
        result = getattr(portfolio, task)(problem, **options)
    if finding.measure == "refuted":
        return result.status != "UNSAT", result.complete
    seconds = time.perf_counter() - started - result.seconds["read"]
    return result.nodes if finding.measure.endswith("nodes") else seconds, result.complete


def row(source, finding, folder):
    problems = finding.instances
    if isinstance(problems, str):
        files = [each["file"] for each in corpus.rows(folder) if re.search(problems, each["file"])]
        problems = [portfolio.load(folder / file) for file in files[: finding.most]]
    figures, cells = [], []
    for spec in finding.specs:
        run(finding._replace(options={**finding.options, "timeout": 0.1}), problems[0], spec)  # Pays for the imports.
        amounts, finished = zip(*(run(finding, problem, spec) for problem in problems), strict=True)
        figures.append(statistics.fmean(amounts))
        if finding.measure == "refuted":
            text = f"{len(problems) - sum(amounts)} refuted"
        else:
            text = f"{figures[-1]:,.0f} nodes" if finding.measure.endswith("nodes") else f"{1000 * figures[-1]:,.1f} ms"
        cells.append(f"`{spec}` {text}" + (f" ({finished.count(False)} stopped)" if not all(finished) else ""))
    timed = finding.measure in ("solve", "filter", "minimal")
    if max(figures) <= min(figures) * (NOISE if timed else 1):
        verdict = "yes" if finding.tie else "a tie"
    else:
        verdict = "yes" if all(a <= b for a, b in pairwise(figures)) and not finding.tie else "**no**"
    return f"| {source} | {finding.claim} | {len(problems)} | {'; '.join(cells)} | {verdict} |"


INTRODUCTION = f"""# The papers' findings, measured again

`python benchmarks/findings.py CORPUS > docs/findings.md` writes this page; [benchmarks](benchmarks.md) describes the
corpus and the machine. Figures are means over the instances, without reading, and a run is stopped at {CUTOFF:g} s and
counted as it stands. The algorithms are listed as the paper ranks them. The instances are fewer and often smaller
than the papers', so only the rankings compare. Times within a tenth are a tie. The script has each row's instances and
search options; the aim rows use dom/ddeg without restarts, where the paper has dom/wdeg.

| source | finding | instances | here | same order |
|---|---|---|---|---|"""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    print(INTRODUCTION)
    for source, group in findings():
        for finding in group:
            print(row(source, finding, arguments.corpus), flush=True)


if __name__ == "__main__":
    main()
