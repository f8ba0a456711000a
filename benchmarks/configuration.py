"""Product configuration on real product lines, with CaDiCaL and Ganak as peers.

Each result is added to a journal, so a run may be made in parts and goes on where it was. The summary covers them all.
"""

import argparse
import csv
import importlib.util
import json
import re
import statistics
import sys
import tempfile
from collections import Counter
from pathlib import Path

import corpus
from processes import timed
from product_lines import commands

MEASURES = ("answers", "values", "clicks", "why", "counts", "samples")
SESSIONS = [sys.executable, Path(commands.__file__).with_name("sessions.py")]
SESSION_LIMITS = 6
"""A session reads the model and prepares it several times, so it may take this many times the limit."""
RENAULTS = [f"xcsp3/renault/Renault-{size}.xml.xz" for size in ("small", "medium", "big")]
SIGNIFICANCE = 0.01


def cases(measure, arguments):
    """Paths with their rows. The peers read only DIMACS."""
    with open(arguments.lines / "INDEX.tsv", newline="", encoding="utf-8") as index:
        rows = list(csv.DictReader(index, delimiter="\t"))
    found = [(arguments.lines, row) for row in rows if measure in ("answers", "why") or row["format"] == "dimacs"]
    if arguments.corpus and measure in ("clicks", "why", "samples"):
        found += [(arguments.corpus, {"file": file}) for file in RENAULTS]
    return [(folder / row["file"], row) for folder, row in found if re.search(arguments.match, row["file"])]


def measured(measure, path, row, limit):
    with tempfile.TemporaryDirectory() as scratch:
        file = corpus.decompressed(path, Path(scratch) / (path.stem if path.suffix in corpus.OPENERS else path.name))
        if measure in ("answers", "values", "counts"):
            return getattr(commands, measure)(file, row, limit)
        ended = timed([*SESSIONS, measure, file, limit], SESSION_LIMITS * limit)
    if ended.output is None:
        return {"unfinished": True}
    return json.loads(ended.output) if ended.output else {"FAILED": True}


def shown(result):
    return ", ".join(f"{name} {each:.3g}" if type(each) is float else f"{name} {each}" for name, each in result.items())


def named(results, test):
    return ", ".join(file for file, result in results.items() if test(result)) or "none"


def having(results, key):
    return [result for result in results.values() if result.get(key) is not None]


def answers(results):
    for part in "backbone", "count":
        yield f"{part}: {dict(Counter(each[part] for each in having(results, part)))}"
    yield f"not right: {named(results, lambda each: set(each.values()) - {'right'})}"


def values(results):
    def is_slower(each):
        return each["cadical"] and not (each["seconds"] and each["seconds"] <= each["cadical"] + each["start_up"])

    yield f"we finish {len(having(results, 'seconds'))} of {len(results)}, CaDiCaL {len(having(results, 'cadical'))}"
    yield f"slower than CaDiCaL plus our start-up: {named(results, is_slower)}"


def clicks(results):
    compared = having(results, "cadical")
    for key in ("prepared", "by_search") if compared else ():
        ratios = [each["cadical"] / each[key] for each in compared]
        mean = statistics.geometric_mean(ratios)
        yield f"{key}: {mean:.1f} times CaDiCaL's speed on {len(ratios)}, {min(ratios):.1f} to {max(ratios):.0f}"
    yield f"without a diagram: {named(results, lambda each: each.get('diagram') is False)}"
    if big := results.get(RENAULTS[-1], {}).get("prepared"):
        yield f"Renault big: {big:.2f} ms"


def why(results):
    if medians := [each["median"] for each in having(results, "median")]:
        longest = max(each["most"] for each in having(results, "most"))
        yield f"median of {len(medians)} medians: {statistics.median(medians):.0f} ms; longest {longest:.0f} ms"
    yield f"a median of 100 ms or more: {named(results, lambda each: each.get('median', 0) >= 100)}"


def counts(results):
    yield f"we finish {len(having(results, 'seconds'))} of {len(results)}, Ganak {len(having(results, 'ganak'))}"
    yield f"only Ganak finishes: {named(results, lambda each: each['ganak'] and not each['seconds'])}"


def samples(results):
    if found := [each["p"] for each in having(results, "p")]:
        least = SIGNIFICANCE / len(found)
        yield f"{sum(p >= least for p in found)} of {len(found)} pass at p >= {least:.2g}; lowest {min(found):.2g}"
    yield f"not tested: {named(results, lambda each: 'p' not in each)}"


def summary(journal):
    for describe in answers, values, clicks, why, counts, samples:
        results = {file: result for (measure, file), result in journal.items() if measure == describe.__name__}
        if results:
            yield f"\n{describe.__name__}"
            yield from (f"  {line}" for line in describe(results))
        for key, words in ("unfinished", "unfinished"), ("FAILED", "FAILED"), ("differ", "THE ANSWERS DIFFER"):
            if any(each.get(key) for each in results.values()):
                yield f"  {words}: {named(results, lambda each, key=key: each.get(key))}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lines", type=Path, help="a folder of feature models with an INDEX.tsv")
    parser.add_argument("--corpus", type=Path, help="adds its Renault cars")
    parser.add_argument("--measure", nargs="*", choices=MEASURES, default=MEASURES, help="none gives just the summary")
    parser.add_argument("--match", default="", help="a regular expression for the files")
    parser.add_argument("--limit", type=float, default=20, help="in seconds")
    parser.add_argument("--output", type=Path, default=Path("build/configuration.jsonl"))
    arguments = parser.parse_args()
    if "counts" in arguments.measure and importlib.util.find_spec("pyganak") is None:
        sys.exit("pyganak is missing. It comes with the [bench] extra.")
    sys.set_int_max_str_digits(0)
    arguments.output.parent.mkdir(parents=True, exist_ok=True)
    with open(arguments.output, "a+", encoding="utf-8") as output:
        output.seek(0)
        journal = {(measure, file): result for measure, file, result in map(json.loads, output)}
        for measure in arguments.measure:
            for path, row in cases(measure, arguments):
                if (key := (measure, row["file"])) not in journal:
                    journal[key] = result = measured(measure, path, row, arguments.limit)
                    print(json.dumps([*key, result]), file=output, flush=True)
                    print(f"{measure} {row['file']}: {shown(result)}", flush=True)
    print("\n".join(summary(journal)))


if __name__ == "__main__":
    main()
