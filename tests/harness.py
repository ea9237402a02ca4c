"""Runs the built program as a script or on a pseudo-terminal, each test in a home of its own."""

import fcntl
import json
import os
import re
import select
import signal
import struct
import subprocess
import tempfile
import termios
import time
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parent.parent
MOMENTA = os.environ.get("MOMENTA", str(ROOT / "build" / "momenta"))
PATIENCE = 60

WALK = "x := 0\nwhile true:\n    x := x + 2 [1/2] x + 4\n"
HARD = (
    "x := 1\nwhile true:\n    x := x + normal(a, b)*y\n    y := c*y + uniform(d, e) [p] f*y\n"
)
ENDLESS = "moment x 60"

T = TypeVar("T")


def eventually(probe: Callable[[], T], what: str) -> T:
    deadline = time.monotonic() + PATIENCE
    while not (found := probe()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited in vain for {what}")
        time.sleep(0.01)
    return found


def process_fields(pid: int) -> list[str]:
    """Those of /proc/PID/stat from the state on; none if the process has ended."""
    try:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return []
    return [] if fields[:1] == ["Z"] else fields


def children(pid: int) -> list[int]:
    processes = (int(name) for name in os.listdir("/proc") if name.isdigit())
    return [child for child in processes if process_fields(child)[1:2] == [str(pid)]]


def busy_worker(pid: int) -> int:
    """The shell's worker, once it has computed for longer than any definition takes."""

    def seconds(child: int) -> float:
        return sum(map(int, process_fields(child)[11:13])) / os.sysconf("SC_CLK_TCK")

    return eventually(lambda: [c for c in children(pid) if seconds(c) > 0.3], "a busy worker")[0]


needs_proc = unittest.skipUnless(Path("/proc/self/stat").exists(), "needs Linux's /proc")


def commands(*lines: str) -> list[str]:
    return [word for line in lines for word in ("-e", line)]


class Terminal:
    """The shell on a pseudo-terminal."""

    def __init__(self, command: list[str], env: dict[str, str], cwd: Path, columns: int) -> None:
        self.master, slave = os.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", 24, columns, 0, 0))
        self.process = subprocess.Popen(
            command,
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env=env,
            cwd=cwd,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(slave)
        self.raw = b""
        self.seen = 0

    def send(self, keys: str) -> None:
        os.write(self.master, keys.encode())

    def receive(self, seconds: float) -> bool:
        """False at the end of the output."""
        if not select.select([self.master], [], [], max(seconds, 0))[0]:
            raise AssertionError(f"the shell is silent after:\n{self.text()}")
        try:
            data = os.read(self.master, 65536)
        except OSError:
            data = b""
        self.raw += data
        return bool(data)

    def text(self) -> str:
        """All output so far, without control sequences."""
        plain = re.sub(rb"\x1b(\[[0-9;?]*([a-zA-Z]|$)|$)|[\r\a]", b"", self.raw)
        return plain.decode(errors="ignore")

    def expect(self, pattern: str) -> str:
        """The new output, up to the end of the first match."""
        deadline = time.monotonic() + PATIENCE
        while not (match := re.search(pattern, self.text()[self.seen :])):
            if not self.receive(deadline - time.monotonic()):
                raise AssertionError(f"no {pattern!r} before the end of:\n{self.text()}")
        self.seen += match.end()
        return match.string[: match.end()]

    def prompt(self, prompt: str = "> ") -> str:
        return self.expect(rf"\n *{re.escape(prompt)}\Z")

    def enter(self, line: str, prompt: str = "> ") -> str:
        """What follows the echo of the line, up to the next prompt."""
        self.send(line + "\r")
        return self.prompt(prompt).partition("\n")[2]

    def paste(self, text: str) -> str:
        return self.enter(f"\x1b[200~{text}\x1b[201~".replace("\n", "\r"))

    def status(self) -> int:
        while self.receive(PATIENCE):
            pass
        return self.process.wait(PATIENCE)

    def hang_up(self) -> None:
        if self.master >= 0:
            os.close(self.master)
        self.master = -1

    def kill(self) -> None:
        self.process.send_signal(signal.SIGKILL)
        self.process.wait()
        self.hang_up()


class ShellTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.home = self.folder / "home"
        self.home.mkdir()
        self.state = self.home / ".local" / "state" / "momenta"
        personal = {"XDG_STATE_HOME", "NO_COLOR", "VISUAL", "EDITOR", "MOMENTA_STDLIB", "COLUMNS"}
        self.env = {name: value for name, value in os.environ.items() if name not in personal}
        self.env |= {"HOME": str(self.home), "TERM": "xterm", "LC_ALL": "C.UTF-8"}
        self.env["INPUTRC"] = os.devnull

    def start(self, *arguments: str | bytes, **options: Any) -> subprocess.Popen:
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        process = subprocess.Popen(
            [MOMENTA, *arguments], env=self.env, cwd=self.folder, **(streams | options)
        )
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def momenta(
        self, *arguments: str | bytes, stdin: str | bytes = b"", **options: Any
    ) -> subprocess.CompletedProcess:
        process = self.start(*arguments, **options)
        out, err = process.communicate(stdin.encode() if isinstance(stdin, str) else stdin, PATIENCE)
        return subprocess.CompletedProcess(
            arguments, process.returncode, (out or b"").decode(), (err or b"").decode()
        )

    def answers(self, *arguments: str | bytes, status: int = 0, **options: Any) -> list[dict]:
        """The objects that a run with --json prints."""
        done = self.momenta("--json", *arguments, **options)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return [json.loads(line) for line in done.stdout.splitlines()]

    def terminal(self, *arguments: str, columns: int = 100, prompt: bool = True) -> Terminal:
        terminal = Terminal([MOMENTA, *arguments], self.env, self.folder, columns)
        self.addCleanup(terminal.kill)
        if prompt:
            terminal.prompt()
        return terminal

    def write(self, name: str, contents: str | bytes) -> str:
        path = self.folder / name
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return str(path)

    def use_editor(self, script: str) -> None:
        """Makes a shell script the editor; the file is its $1."""
        self.env["EDITOR"] = f"sh {self.write('editor.sh', script)}"
