"""The transcripts of the manual: fenced blocks in which input follows `> `, and `| ` continues it.

Each runs in a fresh shell, under --json if its fence says so, and may end with an error.
Run this file after a change of output, to write the new output into the pages; then read the diff.
"""

import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import MOMENTA, PATIENCE, ROOT, commands

PAGES = [ROOT / "README", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(?P<format>\w*)\n(?P<body>> .*?)^```$", re.M | re.S)
ENTRY = re.compile(r"^> .*\n(?:\|(?: .*)?\n)*", re.M)


def transcripts(page: Path) -> Iterator[re.Match]:
    return BLOCK.finditer(page.read_text(encoding="utf-8"))


def shown_output(block: re.Match) -> str:
    return ENTRY.sub("", block["body"])


def actual_output(block: re.Match, entries: int | None = None) -> str:
    """Of all its entries, or of the first few."""
    typed = [re.sub(r"^[>|] ?", "", e, flags=re.M) for e in ENTRY.findall(block["body"])[:entries]]
    options = ["--json"] if block["format"] == "json" else []
    with tempfile.TemporaryDirectory() as folder:
        return subprocess.run(
            [MOMENTA, *options, *commands(*(entry.removesuffix("\n") for entry in typed))],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd=folder,
            encoding="utf-8",
            timeout=PATIENCE,
        ).stdout


def refreshed(block: re.Match) -> str:
    body, before = "", ""
    for count, entry in enumerate(ENTRY.findall(block["body"]), 1):
        output = actual_output(block, count)
        body += entry + output[len(before) :]
        before = output
    return f"```{block['format']}\n{body}```"


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(BLOCK.sub(refreshed, page.read_text(encoding="utf-8")), encoding="utf-8")
