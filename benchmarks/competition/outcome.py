"""What a solver claimed. The rule is the same for all: an `o` or `s` line counts if it came within the limit."""

import re

PROOFS = ("OPTIMAL", "UNSAT")
ANSWERS = ("SAT", *PROOFS)
_WORDS = {"SATISFIABLE": "SAT", "UNSATISFIABLE": "UNSAT", "OPTIMUM": "OPTIMAL"}
_IMPROVEMENT = re.compile(r"o +(-?\d+)(?: |$)")
_BOUND = re.compile(r"c the proven bound is (-?\d+)$")


def solution_of(transcript):
    """The last whole instantiation. It may come after the limit, since it serves only to check the claim."""
    text = " ".join(line[2:] for _, line in transcript.lines if line.startswith("v "))
    found = re.findall(r"<instantiation.*?</instantiation>", text)
    return found[-1] if found else None


def outcome(transcript, kind, limit):
    """`status` is one of ANSWERS, or `timeout`, `refused` or `crashed`. `objective` is the last one in time."""
    improvements = [
        (round(at, 3), int(found[1])) for at, line in transcript.lines if (found := _IMPROVEMENT.match(line))
    ]
    in_time = [value for at, value in improvements if at <= limit]
    verdicts = [(at, line.split()[1]) for at, line in transcript.lines if line.startswith("s ")]
    status = next((_WORDS[word] for at, word in verdicts if at <= limit and word in _WORDS), None)
    if kind == "csp" and status == "OPTIMAL":
        status = "SAT"
    objective = in_time[-1] if in_time else None
    if kind == "cop" and status in ("SAT", "OPTIMAL") and objective is None:
        cost = re.search(r"cost=['\"](-?\d+)", solution_of(transcript) or "")
        objective = int(cost[1]) if cost else None
    trouble = _trouble(transcript, [word for _, word in verdicts], limit)
    bounds = [int(found[1]) for _, line in transcript.lines if (found := _BOUND.match(line))]
    return {
        "status": status or ("SAT" if in_time else trouble or "timeout"),
        "objective": objective,
        "bound": bounds[-1] if bounds else None,
        "seconds": round(transcript.seconds, 3),
        "improvements": improvements,
        "exit_status": transcript.exit_status,
        "trouble": trouble and f"{trouble}: {_last_words(transcript)}",
        "silent": not verdicts and not trouble,
    }


def _trouble(transcript, words, limit):
    early = transcript.seconds < limit
    if "UNSUPPORTED" in words:
        return "refused"
    if "Traceback" in transcript.errors or "Exception in thread" in transcript.errors:
        return "crashed"
    if early and (transcript.exit_status < 0 or not set(words) & set(_WORDS)):
        return "refused" if transcript.exit_status == 1 else "crashed"
    return None


def _last_words(transcript):
    said = transcript.errors.strip().splitlines() or [line for _, line in transcript.lines if line.strip()]
    return said[-1][:300] if said else f"exit status {transcript.exit_status}"
