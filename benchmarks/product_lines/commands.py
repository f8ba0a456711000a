"""The measures of whole processes. Each takes a plain file, its row of the index and a limit in seconds."""

import json
import sys
from pathlib import Path

from processes import timed

MEGABYTES = 2048
REPEATED_BELOW_SECONDS = 2
ROOT = "__Root__"
"""A feature model that was made from a formula has this core feature beside the formula's variables."""
PORTFOLIO = [sys.executable, "-m", "portfolio"]
PEERS = [sys.executable, Path(__file__).with_name("peers.py")]


def answer_of(command, limit, repeats=1):
    """The JSON on the last line of its output, and its time. None for both past a limit. The best of the repeats."""
    runs = []
    for _ in range(repeats):
        ended = timed(command, limit)
        if not ended.output or ended.megabytes > MEGABYTES or not ended.output.rstrip().endswith(b"}"):
            break
        if (answer := json.loads(ended.output.splitlines()[-1])).get("complete", True):
            runs.append((answer, answer["seconds"] if command[:2] == PEERS and "seconds" in answer else ended.seconds))
        if ended.seconds > REPEATED_BELOW_SECONDS:
            break
    return min(runs, key=lambda run: run[1], default=(None, None))


def _domains(file, limit, repeats=1):
    answer, seconds = answer_of([*PORTFOLIO, "minimal", file, "--values-only", "--json"], limit, repeats)
    return answer and answer["domains"], seconds


def _backbone(domains):
    own = [values for name, values in domains.items() if name != ROOT]
    return {"core": own.count([1]), "dead": own.count([0])}


def _count(file, limit):
    return answer_of([*PORTFOLIO, "count", file, "--json", "--memory", f"{MEGABYTES}M"], limit)


def _verdict(found, expected):
    return "unfinished" if found is None else "right" if found == expected else "WRONG"


def answers(file, row, limit):
    result, domains = {}, _domains(file, limit)[0] if row["core"] else None
    if row["core"]:
        result["backbone"] = _verdict(domains and _backbone(domains), {key: int(row[key]) for key in ("core", "dead")})
    if row["products"]:
        # A formula that was made from such a model has the root too, but leaves it free. The index counts the formula.
        doubled = bool(domains) and ROOT in domains and len(domains) == int(row["features"])
        answer, _ = _count(file, limit)
        result["count"] = _verdict(answer and answer["count"] * (1 + doubled), int(row["products"]))
    return result


def values(file, row, limit):
    """CaDiCaL's time includes reading the file, but not starting Python."""
    (tiny := file.with_name("tiny.cnf")).write_text("p cnf 2 1\n1 2 0\n")
    ours, seconds = _domains(file, limit, 3)
    theirs, peer = answer_of([*PEERS, "backbone", file], limit, 3)
    differ = bool(ours and theirs) and any(theirs[key] != found for key, found in _backbone(ours).items())
    return {"seconds": seconds, "cadical": peer, "start_up": _domains(tiny, limit, 3)[1], "differ": differ}


def counts(file, row, limit):
    (ours, seconds), (theirs, peer) = _count(file, limit), answer_of([*PEERS, "count", file], limit)
    return {"seconds": seconds, "ganak": peer, "differ": bool(ours and theirs) and ours["count"] != theirs["count"]}
