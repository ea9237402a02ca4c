"""Times whole processes and prints their peak memory. docs/performance.md explains the tables."""

import argparse
import json
import os
import re
import shlex
import signal
import statistics
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

import families

HERE = Path(__file__).resolve().parent
POLAR_SECONDS = 60
FAMILIES = {"chain": families.chain, "coins": families.coins, "token_ring": families.token_ring}
QUESTIONS = {
    "chain10": ["moment x9 2", "moment x9 4"],
    "chain60": ["moment x59 2"],
    "coins50": ["moment total 2", "moment total 8"],
    "coins500": ["moment total 4"],
    "dense3": ["var x1"],
    "dense8": ["var x1"],
    "retransmission": ["moment lost 3", "moment lost 10"],
    "six_parameters": ["moment y 2", "moment y 3"],
    "square": ["moment y 10", "moment y 100"],
    "stuttering_c": [f"moment s {k}" for k in (3, 6, 10, 16)],
    "stuttering_d": [f"moment s {k}" for k in (3, 10, 20)],
    "token_ring5": ["mean tokens"],
    "token_ring7": ["mean tokens"],
    "token_ring9": ["mean tokens"],
}


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str
    finished: bool


def run_once(command: list[str], patience: float) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        timer = threading.Timer(patience, os.kill, (process.pid, signal.SIGKILL))
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        process.returncode = status
        output.seek(0)
        return Run(seconds, usage.ru_maxrss / 1024, output.read(), status == 0)


def measure(command: list[str], repeats: int = 5) -> list[Run]:
    runs = [run_once(command, 600) for _ in range(repeats)]
    if not all(run.finished for run in runs):
        raise SystemExit(f"{shlex.join(command)} failed:\n{runs[0].output}")
    return runs


def median(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def inner_time(runs: list[Run], line: int) -> str:
    """What `time` reported on one line of the output."""
    times = (json.loads(run.output.splitlines()[line])["seconds"] for run in runs)
    return f"{statistics.median(times) * 1e3:10.2f} ms"


class Bench:
    def __init__(self, momenta: str, folder: Path) -> None:
        self.momenta = momenta
        self.folder = folder
        self.start_up = median(measure([momenta, "--version"], 31))

    def loop(self, name: str) -> str:
        match = re.fullmatch(r"(\D+)(\d+)", name)
        if not match or match[1] not in FAMILIES:
            return str(HERE / "loops" / f"{name}.prob")
        path = self.folder / f"{name}.prob"
        path.write_text(FAMILIES[match[1]](int(match[2])))
        return str(path)

    def ask(self, *lines: str, repeats: int = 5) -> list[Run]:
        words = [word for line in lines for word in ("-e", line)]
        return measure([self.momenta, "--json", *words], repeats)

    def row(self, label: str, run: Run, more: str = "") -> None:
        times = run.seconds / self.start_up.seconds
        print(f"  {label:<36}{run.seconds * 1e3:9.1f} ms{times:7.1f}x{run.megabytes:6.0f} MB{more}")

    def paper(self) -> None:
        print("The paper's table: time, multiple of the start-up time, peak memory")
        self.row("momenta --version", self.start_up)
        for line in (HERE.parent / "paper.txt").read_text().splitlines():
            if not line.startswith("#"):
                loop, variable, order, _ = line.split(maxsplit=3)
                question = f"moment {variable} {order}"
                # A machine's speed drifts, so the start-up is measured in turn with each row.
                starts, runs = [], []
                for _ in range(21):
                    starts += measure([self.momenta, "--version"], 1)
                    runs += self.ask(f"load {loop}", question, repeats=1)
                self.start_up = median(starts)
                self.row(f"{loop}, {question}", median(runs))

    def beside_polar(self, polar: list[str], loop: str, question: str) -> str:
        word, variable, *order = question.split()
        goal = f"c2({variable})" if word == "var" else f"E({variable}**{order[0] if order else 1})"
        run = run_once([*polar, self.loop(loop), "--goals", goal], POLAR_SECONDS)
        if run.finished:
            return f"   Polar {run.seconds:.1f} s"
        return f"   Polar > {POLAR_SECONDS} s" if run.seconds >= POLAR_SECONDS else "   Polar fails"

    def questions(self, polar: list[str]) -> None:
        print("\nHard questions: as above, then the question alone, then its repetition")
        total = 0.0
        for loop, questions in QUESTIONS.items():
            for question in questions:
                runs = self.ask(f"load {self.loop(loop)}", *[f"time {question}"] * 2)
                total += median(runs).seconds
                more = inner_time(runs, 0) + inner_time(runs, 1)
                more += self.beside_polar(polar, loop, question) if polar else ""
                self.row(f"{loop}, {question}", median(runs), more)
        print(f"  all together: {total:.2f} s")

    def growth(self) -> None:
        print("\nGrowth: as above, then the question alone")
        for count in (50, 500, 5000):
            runs = self.ask(f"load {self.loop(f'coins{count}')}", "time moment total 4")
            self.row(f"{count} coins, moment total 4", median(runs), inner_time(runs, 0))
        for digits in (2, 4, 30, 300):
            runs = self.ask(f"load {self.loop('dense3')}", f"time var x1 at 10^{digits}")
            self.row(f"dense3, var x1 at 10^{digits}", median(runs), inner_time(runs, 0))

    def simulation(self, plain: str) -> None:
        print("\nSimulation of StutteringA, 200000 runs of 100 iterations")
        question = "simulate var s with d = 1 at 100 runs 200000"
        ours = median(self.ask("load stuttering_a", question))
        theirs = median(measure([plain, "100", "200000"]))
        self.row("plain C", theirs)
        self.row("simulate", ours, f"   {ours.seconds / theirs.seconds:.2f} times plain C")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("momenta")
    parser.add_argument("plain", help="StutteringA in plain C")
    parser.add_argument("--polar", default="", help="the command that starts Polar")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.momenta, Path(folder))
        bench.paper()
        bench.questions(shlex.split(options.polar))
        bench.growth()
        bench.simulation(options.plain)


if __name__ == "__main__":
    main()
