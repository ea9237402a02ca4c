"""Runs GLib test programs and unittest files side by side, and counts their single tests."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

SECONDS_PER_FILE = 480


@dataclass
class Tally:
    passed: int = 0
    failed: int = 0
    skipped: int = 0

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.passed + other.passed, self.failed + other.failed, self.skipped + other.skipped
        )

    def __str__(self) -> str:
        skipped = f", {self.skipped} skipped" if self.skipped else ""
        return f"{self.passed} passed, {self.failed} failed{skipped}"


class TapResult(unittest.TestResult):
    """Reports as GLib's programs do: a line for each test, however many subtests it has."""

    def startTest(self, test: unittest.TestCase) -> None:
        super().startTest(test)
        self.problems_before = self.problems()

    def problems(self) -> int:
        return len(self.errors) + len(self.failures) + len(self.unexpectedSuccesses)

    def stopTest(self, test: unittest.TestCase) -> None:
        super().stopTest(test)
        verdict = "not ok" if self.problems() > self.problems_before else "ok"
        skip = " # SKIP" if any(skipped is test for skipped, _ in self.skipped) else ""
        print(f"{verdict} {test.id()}{skip}", flush=True)


def run_module(path: Path) -> int:
    sys.path.insert(0, str(path.parent))
    result = TapResult()
    unittest.defaultTestLoader.loadTestsFromName(path.stem).run(result)
    for test, trace in result.errors + result.failures:
        print(f"--- {test}\n{trace}")
    return int(not result.wasSuccessful())


def environment(reports: str) -> dict[str, str]:
    """Sanitizer reports go to files, so that one counts even where a test expects a failure."""
    return os.environ | {
        "ASAN_OPTIONS": f"log_path={reports}/report:exitcode=70:detect_leaks=1",
        "UBSAN_OPTIONS": f"log_path={reports}/report:exitcode=70:print_stacktrace=1",
        "G_SLICE": "always-malloc",
        "G_DEBUG": "gc-friendly,fatal-criticals",
    }


def execute(command: list[str], env: dict[str, str]) -> tuple[bool, str]:
    try:
        done = subprocess.run(
            command,
            env=env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=SECONDS_PER_FILE,
        )
    except subprocess.TimeoutExpired as late:
        return False, (late.stdout or b"").decode(errors="replace") + "\ntimed out"
    return done.returncode == 0, done.stdout.decode(errors="replace")


def run_file(path: Path) -> Tally:
    if path.suffix == ".py":
        command = [sys.executable, "-B", __file__, "--module", str(path)]
    else:
        command = [str(path.resolve()), "--tap", "--keep-going"]
    started = time.monotonic()
    with tempfile.TemporaryDirectory() as folder:
        succeeded, output = execute(command, environment(folder))
        reports = [report.read_text(errors="replace") for report in Path(folder).iterdir()]
    good = re.findall(r"^ok .*\n?", output, re.M)
    skipped = sum("# SKIP" in line for line in good)
    failed = len(re.findall(r"^not ok ", output, re.M))
    if not failed and (not succeeded or reports or not good):
        failed = 1
    tally = Tally(len(good) - skipped, failed, skipped)
    details = re.sub(r"^ok .*\n?", "", output, flags=re.M) + "".join(reports[:3]) if failed else ""
    verdict, seconds = "FAIL" if failed else "pass", time.monotonic() - started
    print(f"{details}{verdict} {path.stem} ({tally}) in {seconds:.0f} s", flush=True)
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--only", default="", help="names of the files to run, without suffix")
    parser.add_argument("--total", type=Path, help="also write the closing line there")
    parser.add_argument("--module", type=Path, help="run one unittest file and print TAP")
    options = parser.parse_args()
    if options.module:
        return run_module(options.module)
    files = [f for f in options.files if not options.only or f.stem in options.only.split()]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        total = sum(pool.map(run_file, files), Tally())
    if options.total:
        options.total.write_text(f"{total}\n")
    print(total)
    return int(total.failed > 0 or total.passed == 0)


if __name__ == "__main__":
    sys.exit(main())
