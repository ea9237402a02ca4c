"""libmomenta, through ctypes."""

import ctypes
import json
import os
import re
import signal
import subprocess
import sys
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import ENDLESS, HARD, MOMENTA, PATIENCE, ROOT, WALK, ShellTest
from harness import busy_worker, children, needs_proc

BUILD = Path(MOMENTA).parent
SHARED = BUILD / "libmomenta.so.1"
# Python cannot load a library that needs a sanitizer's runtime; test_install runs that from C.
LOADABLE = SHARED.exists() and "-fsanitize" not in os.environ.get("CC", "")


@unittest.skipUnless(SHARED.exists(), "libmomenta is not built")
class Names(unittest.TestCase):
    def test_exports_what_the_header_declares_and_nothing_else(self):
        header = (ROOT / "src/session/momenta.h").read_text()
        declared = set(re.findall(r"(momenta_\w+)\(", header))
        for option, path in ("--dynamic", SHARED), ("--extern-only", BUILD / "libmomenta.a"):
            listing = subprocess.check_output(["nm", "--defined-only", option, path], text=True)
            self.assertEqual(set(re.findall(r"^\w+ \w (\w+)", listing, re.M)), declared)

    def test_calls_nothing_that_disturbs_a_host(self):
        listing = subprocess.check_output(["nm", "--dynamic", "-u", SHARED], text=True)
        used = set(re.findall(r" U (\w+)", listing))
        self.assertIn("posix_spawn", used)
        banned = {"fork", "exit", "_exit", "signal", "sigaction", "printf", "puts", "stderr"}
        self.assertEqual(used & (banned | {"fmpz_clear", "flint_malloc"}), set())


@unittest.skipUnless(LOADABLE, "libmomenta cannot be loaded")
class Library(ShellTest):
    def setUp(self):
        super().setUp()
        self.lib = lib = ctypes.CDLL(str(SHARED))
        lib.momenta_open.restype = lib.momenta_run.restype = ctypes.c_void_p
        lib.momenta_run.argtypes = [ctypes.c_void_p, ctypes.c_char_p]
        lib.momenta_set_timeout.argtypes = [ctypes.c_void_p, ctypes.c_double]
        for function in lib.momenta_free, lib.momenta_close, lib.momenta_interrupt:
            function.argtypes = [ctypes.c_void_p]

    def open(self):
        session = self.lib.momenta_open()
        self.addCleanup(self.lib.momenta_close, session)
        return session

    def lines(self, session, script):
        lines = self.lib.momenta_run(session, script.encode())
        self.addCleanup(self.lib.momenta_free, lines)
        return ctypes.string_at(lines).decode()

    def last(self, session, script):
        return json.loads(self.lines(session, script).splitlines()[-1])

    def test_gives_what_the_shell_prints(self):
        script = WALK + "mean x\nupdate x := x + 5\nvar x\nundo\nvar x at 3\nquit\nmean x"
        printed = self.momenta("--json", "-e", script).stdout
        self.assertEqual(self.lines(self.open(), script), printed)

    def test_an_error_ends_the_script_and_not_the_session(self):
        session = self.open()
        error = self.last(session, WALK + "mean nobody\nreset")
        self.assertEqual((error["ok"], error["line"]), (False, 4))
        self.assertIn("only in the shell", self.last(session, "edit")["error"])
        self.assertEqual(self.last(session, "mean x")["formula"], "3*n")
        self.assertIsNone(self.lib.momenta_run(session, None))

    def test_sessions_in_threads_are_apart_and_outlive_their_threads(self):
        sessions = [self.open() for _ in range(4)]

        def ask(step):
            self.lines(sessions[step], f"x := 0\nwhile true:\n  x += {step}")
            return [self.last(sessions[step], f"mean x at {n}")["value"] for n in range(20)]

        with ThreadPoolExecutor(4) as pool:
            values = list(pool.map(ask, range(4)))
        self.assertEqual(values, [[str(step * n) for n in range(20)] for step in range(4)])
        self.assertEqual(self.last(sessions[3], "mean x")["formula"], "3*n")

    @needs_proc
    def test_interrupt_crash_and_timeout_keep_the_definitions(self):
        session = self.open()
        self.lib.momenta_interrupt(session)
        expected = self.last(session, HARD + "mean y at 1")
        self.assertTrue(expected["ok"])
        stops = {
            "interrupted": lambda worker: self.lib.momenta_interrupt(session),
            "killed": lambda worker: os.kill(worker, signal.SIGKILL),
        }
        for word, stop in stops.items():
            thread = threading.Thread(target=lambda: stop(busy_worker(os.getpid())))
            thread.start()
            self.assertIn(word, self.last(session, ENDLESS)["error"])
            thread.join()
            self.assertEqual(self.last(session, "mean y at 1"), expected)
        self.lib.momenta_set_timeout(session, 0.1)
        self.assertIn("timed out", self.last(session, ENDLESS)["error"])

    @needs_proc
    def test_closing_leaves_no_process_and_no_descriptor(self):
        before = os.listdir("/proc/self/fd")
        session = self.lib.momenta_open()
        self.lines(session, WALK)
        self.assertEqual(len(children(os.getpid())), 1)
        self.lib.momenta_close(session)
        self.assertEqual(os.listdir("/proc/self/fd"), before)
        self.assertRaises(ChildProcessError, os.waitpid, -1, os.WNOHANG)

    def test_files_are_found_from_the_current_folder(self):
        session = self.open()
        self.lines(session, WALK)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)
        self.lines(session, "save walk.prob")
        self.assertTrue((self.folder / "walk.prob").exists())

    def test_the_manuals_python_runs(self):
        code = re.search(r"```python\n(.*?)```", (ROOT / "docs/library.md").read_text(), re.S)[1]
        env = self.env | {"LD_LIBRARY_PATH": str(BUILD)}
        output = subprocess.check_output([sys.executable, "-c", code], env=env, timeout=PATIENCE)
        self.assertEqual(output, b"2*n\n")
