"""Judges a seeded random sample of mutants, and prints the survivors and the score."""

import argparse
import difflib
import random
import signal
from collections import Counter
from pathlib import Path

from .. import print_table
from .mutants import AREAS, Mutant, mutants_of
from .scratch import scratch_copy
from .trial import Trial

ROOT = Path(__file__).parents[3]
OUTCOMES = ("caught", "survived", "undecided")


def show(outcome: str, mutant: Mutant, sound: str) -> None:
    mutated = mutant.applied_to(sound)
    changes = difflib.unified_diff(sound.splitlines(), mutated.splitlines(), n=0)
    lines = [f"  {line[0]} {line[1:].strip()}" for line in list(changes)[2:] if line[0] != "@"]
    print(f"{outcome}: {mutant.path}:{mutant.line}", *lines, sep="\n", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.studies.mutation", description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=100, help="the size of the sample")
    parser.add_argument("--areas", nargs="+", choices=AREAS, default=list(AREAS))
    options = parser.parse_args()
    if options.count < 1:
        parser.error("--count must be at least 1")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # to clean up, as after Ctrl-C
    areas = [area for area in AREAS if area in options.areas]
    tally: Counter[tuple[str, str]] = Counter()
    with scratch_copy(ROOT) as scratch:
        mutants = [mutant for area in areas for mutant in mutants_of(area, scratch.root)]
        sample = random.Random(options.seed).sample(mutants, min(options.count, len(mutants)))
        print(f"Seed {options.seed} draws {len(sample)} of {len(mutants)} mutants.", flush=True)
        trials = {area: Trial(area, scratch) for area in sorted({m.area for m in sample})}
        for mutant in sorted(sample, key=lambda mutant: (mutant.path, mutant.line)):
            outcome = trials[mutant.area].judge(mutant)
            tally[mutant.area, outcome] += 1
            if outcome != "caught":
                show(outcome, mutant, scratch.read(mutant.path))
    print()
    rows = [[area, *(tally[area, outcome] for outcome in OUTCOMES)] for area in areas]
    print_table(["Area", *map(str.capitalize, OUTCOMES)], rows)
    caught = sum(tally[area, "caught"] for area in areas)
    print(f"\nThe tests caught {caught} of {len(sample)}: {caught / len(sample):.0%}.")


if __name__ == "__main__":
    main()
