"""Runs clang-tidy on every C file, with the compiler's flags as arguments.

Most checks walk all of FLINT's and GLib's headers, which takes longer than our own code. For those,
the files of a folder are joined, as far as their private names allow, and share the walk. The
analyzer's checks make no such walk, and take each file by itself.
"""

import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
UNIT = "joined.c"


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def write_unit(unit: Path, files: list[Path]) -> None:
    lines = (f'#include "{file}" /* NOLINT(bugprone-suspicious-include) */\n' for file in files)
    unit.write_text("".join(lines))


def clashing(unit: Path, files: list[Path], flags: list[str]) -> list[Path]:
    """Files that do not compile after those before them. The first always stays."""
    write_unit(unit, files)
    strict = ["-Wno-everything", "-Werror=macro-redefined", "-ferror-limit=0"]
    done = run("clang", "-fsyntax-only", *strict, *flags, unit)
    lines = {int(number) for number in re.findall(rf"from .*{UNIT}:(\d+):", done.stdout)}
    found = [file for number, file in enumerate(files, 1) if number in lines and number > 1]
    return found or (files[1:] if done.returncode else [])


def tidy(file: Path, checks: str, flags: list[str]) -> bool:
    options = ["--quiet", f"--config-file={ROOT}/.clang-tidy", f"--checks={checks}"]
    done = run("clang-tidy", *options, file, "--", *flags)
    if done.returncode:
        print(done.stdout, end="", flush=True)
    return not done.returncode


def tidy_joined(files: list[Path], flags: list[str]) -> bool:
    ok = True
    with tempfile.TemporaryDirectory() as folder:
        unit = Path(folder, UNIT)
        while files:
            joined = files
            while others := clashing(unit, joined, flags):
                joined = [file for file in joined if file not in others]
            ok &= tidy(unit, "-clang-analyzer-*", flags)
            files = [file for file in files if file not in joined]
    return ok


def analyzer_checks() -> str:
    listing = run("clang-tidy", f"--config-file={ROOT}/.clang-tidy", "--list-checks").stdout
    others = (name for name in listing.split()[2:] if not name.startswith("clang-analyzer-"))
    return ",".join(f"-{name}" for name in others)


def main() -> int:
    files = [file for top in ("src", "repl", "tests") for file in (ROOT / top).rglob("*.c")]
    files.sort(key=lambda file: (file.parent, file.name))
    folders = [list(group) for _, group in groupby(files, lambda file: file.parent)]
    with tempfile.TemporaryDirectory() as folder:
        header = f"{folder}/flint.pch"
        flags = ["-std=gnu11", "-fno-caret-diagnostics", *sys.argv[1:]]
        source = ROOT / "src/base/flint_compat.h"
        subprocess.check_call(["clang", "-w", *flags, "-x", "c-header", source, "-o", header])
        flags += ["-include-pch", header]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            jobs = [pool.submit(tidy_joined, group, flags) for group in folders]
            checks = analyzer_checks()
            jobs += [pool.submit(tidy, file, checks, flags) for file in files]
        return int(not all(job.result() for job in jobs))


if __name__ == "__main__":
    sys.exit(main())
