"""Cases with a budget of time, read from cases/TOPIC.txt.

    # A comment. `==` starts a case, and names it. The program follows, and may be empty.
    == ruin
    x := 5
    while 0 < x < 10:
        x := x + 1 [1/2] x - 1
    ? 0.2 after prob x == 10
    ? 0.2 assume p > 0 ;; after mean x

Each `?` line is one process: the budget in seconds, then commands with `;;` between them.
"""

import argparse
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

CASES = Path(__file__).resolve().parent / "cases"
PATIENCE = 10  # multiples of the budget


@dataclass
class Case:
    name: str
    program: str
    budget: float
    commands: list[str]


def read_cases(path: Path) -> Iterator[Case]:
    name, program = "", ""
    for line in path.read_text().splitlines():
        if line.startswith("== "):
            name, program = line[3:].strip(), ""
        elif line.startswith("? "):
            _, budget, commands = line.split(maxsplit=2)
            yield Case(name, program, float(budget), [c.strip() for c in commands.split(";;")])
        elif line and not line.startswith("#"):
            program += line + "\n"


def run_case(momenta: str, case: Case, folder: Path) -> bool:
    """Prints one row, and says whether the case was answered within its budget."""
    path = folder / "case.prob"
    path.write_text(case.program)
    words = [str(path)] if case.program else []
    words += [word for command in case.commands for word in ("-e", command)]
    quiet = subprocess.DEVNULL
    start = time.perf_counter()
    process = subprocess.Popen([momenta, "--json", *words], stdin=quiet, stdout=quiet, stderr=quiet)
    timer = threading.Timer(1 + PATIENCE * case.budget, os.kill, (process.pid, signal.SIGKILL))
    timer.start()
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    timer.cancel()
    process.returncode = status
    verdict = "no answer" if status else "over budget" if seconds > case.budget else ""
    label = f"{case.name}, {case.commands[-1]}"
    print(
        f"  {label:<52.52}{seconds * 1e3:9.1f} ms{(usage.ru_utime + usage.ru_stime) * 1e3:9.1f} ms"
        f"{usage.ru_maxrss / 1024:6.0f} MB{case.budget:7g} s  {verdict}".rstrip()
    )
    return not verdict


def run_topics(momenta: str, topics: list[str]) -> bool:
    """Runs these topics, or all if there is none."""
    verdicts = []
    with tempfile.TemporaryDirectory() as folder:
        for path in [CASES / f"{topic}.txt" for topic in topics] or sorted(CASES.glob("*.txt")):
            print(f"\n{path.stem}: time, processor time, peak memory, budget")
            verdicts += [run_case(momenta, case, Path(folder)) for case in read_cases(path)]
    return all(verdicts)


def main() -> None:
    parser = argparse.ArgumentParser(description="Times the cases of some topics, or of all.")
    parser.add_argument("momenta")
    parser.add_argument("topics", nargs="*")
    options = parser.parse_args()
    sys.exit(not run_topics(options.momenta, options.topics))


if __name__ == "__main__":
    main()
