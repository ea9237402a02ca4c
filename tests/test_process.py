"""The command line, scripts, and the worker behind them."""

import json
import os
import re
import signal
import subprocess
import unittest
from pathlib import Path

from harness import ENDLESS, HARD, PATIENCE, ROOT, WALK, ShellTest
from harness import busy_worker, children, commands, eventually, needs_proc, process_fields


class Options(ShellTest):
    def test_version(self):
        done = self.momenta("--version")
        self.assertEqual(done.returncode, 0)
        self.assertRegex(done.stdout, r"\Amomenta \d+\.\d+\.\d+\n\Z")

    def test_every_option_in_help_is_documented_and_completed(self):
        options = set(re.findall(r"--[a-z]+", self.momenta("--help").stdout))
        self.assertLessEqual({"--json", "--latex", "--timeout", "--memory", "--color"}, options)
        for name in "docs/momenta.1", "docs/shell.md", "repl/momenta.bash":
            text = (ROOT / name).read_text().replace("\\-", "-")
            self.assertEqual([option for option in options if option not in text], [], name)

    def test_bad_usage(self):
        for line in (
            "--nonsense",
            "-z",
            "-e",
            "--timeout",
            "--timeout 0",
            "--timeout nan",
            "--timeout soon",
            "--memory 5",
            "--memory 2X",
            "--memory -1G",
            "--color=pink",
            "--json --latex",
        ):
            with self.subTest(line):
                done = self.momenta(*line.split())
                self.assertEqual((done.returncode, done.stdout), (2, ""))
                self.assertIn(re.split("[ =]", line)[-1], done.stderr)

    def test_sizes(self):
        for size in "900M", "900MB", "900MiB", "1.5g", "1000000000":
            with self.subTest(size):
                answers = self.answers("--memory", size, *commands(WALK, "mean x"))
                self.assertEqual(answers[-1]["formula"], "3*n")

    def test_colour_only_when_forced_in_a_pipe(self):
        self.assertNotIn("\x1b", self.momenta("-e", "mean z").stderr)
        self.assertIn("\x1b[", self.momenta("--color=always", "-e", "mean z").stderr)
        self.assertNotIn("\x1b", self.momenta("--color=always", "--json", "-e", "mean z").stdout)

    def test_bash_completion(self):
        def complete(*words):
            script = (
                '. "$0"; COMP_WORDS=(momenta "$@"); COMP_CWORD=$#; _momenta; echo "${COMPREPLY[*]}"'
            )
            call = ["bash", "-c", script, ROOT / "repl/momenta.bash", *words]
            return subprocess.check_output(call, text=True).split()

        self.assertEqual(complete("--ti"), ["--timeout"])
        self.assertEqual(complete("--color", "=", "a"), ["auto", "always"])
        self.assertEqual(complete("--memory", "-"), [])


class Scripts(ShellTest):
    def values(self, *arguments, **options):
        return [a["value"] for a in self.answers(*arguments, **options) if "value" in a]

    def test_files_then_pipe_then_commands(self):
        first, second = self.write("a", WALK + "mean x at 1"), self.write("b", "mean x at 2")
        values = self.values("-e", "mean x at 4", first, second, stdin="mean x at 3")
        self.assertEqual(values, ["3", "6", "9", "12"])

    def test_dash_places_standard_input(self):
        self.assertEqual(self.values("-", self.write("b", "mean x at 2"), stdin=WALK), ["6"])

    def test_command_of_several_lines(self):
        self.assertEqual(self.values("-e", WALK + "mean x at 1\nmean x at 2"), ["3", "6"])

    def test_stops_at_the_first_error(self):
        path = self.write("a.prob", WALK + "\nmean nobody\nmean x")
        error = self.answers(path, "-e", "mean x", status=1)[-1]
        self.assertEqual((error["ok"], error["file"], error["line"]), (False, path, 5))

    def test_errors_go_to_standard_error(self):
        done = self.momenta("-e", "mean nobody")
        self.assertEqual((done.returncode, done.stdout), (1, ""))
        self.assertIn("nobody", done.stderr)

    def test_false_check_goes_on_and_fails(self):
        self.assertEqual(
            self.values(*commands(WALK, "check E[x] == n", "mean x at 1"), status=1), ["3"]
        )

    def test_quit_ends_everything(self):
        self.assertEqual(self.values("-e", "nonsense(", stdin=WALK + "mean x at 1\nquit\n)"), ["3"])

    def test_answers_before_the_input_ends(self):
        shell = self.start("--json")
        shell.stdin.write(WALK.encode())
        for n in 1, 2:
            shell.stdin.write(f"mean x at {n}\n".encode())
            shell.stdin.flush()
            self.assertEqual(json.loads(shell.stdout.readline())["value"], str(3 * n))

    def test_encodings_in_a_pipe(self):
        script = "# café\n" + WALK + "mean x at 2\nmean nobody"
        for encoding in "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "latin-1":
            for ending in "\n", "\r\n", "\r":
                with self.subTest(encoding=encoding, ending=ending):
                    data = script.replace("\n", ending).encode(encoding)
                    value, error = self.answers(stdin=data, status=1)
                    self.assertEqual((value["value"], error["line"]), ("6", 6))

    def test_binary_and_oversized_input(self):
        for data, word in (b"\x7fELF\0\0\1", "binary"), (b"#" * (5 << 20), "limit"):
            with self.subTest(word):
                self.assertIn(word, self.answers(stdin=data, status=1)[0]["error"])
                self.assertIn(word, self.answers(self.write("a", data), status=1)[0]["error"])

    def test_names_of_files_stay_text(self):
        name = b'\x1b[2J"\xff\n.prob'
        self.assertIn(r'\x1b[2J"\xff\x0a', self.answers(name, status=1)[0]["error"])
        (self.folder / os.fsdecode(name)).write_text("mean nobody")
        self.assertIn(r"\x1b[2J", self.answers(name, status=1)[0]["file"])
        for argument in name, b"--" + name:
            self.assertNotIn("\x1b", self.momenta(argument).stderr)

    def test_undo_and_redo(self):
        steps = WALK, "update x := x + 5", "undo", "mean x at 1", "redo", "mean x at 1"
        self.assertEqual(self.values(*commands(*steps)), ["3", "5"])
        steps = WALK, "reset", "undo", "mean x at 1"
        self.assertEqual(self.values(*commands(*steps)), ["3"])

    def test_nothing_to_undo_or_redo(self):
        for steps in ["undo"], [WALK, "mean x", "undo", "undo"], [WALK, "undo", "y := 1", "redo"]:
            error = self.answers(*commands(*steps), status=1)[-1]["error"]
            self.assertEqual(error, f"nothing to {steps[-1]}")

    def test_undo_answers_watches(self):
        steps = WALK, "update x := x + 5", "watch mean x", "undo"
        self.assertIn("3*n", self.momenta(*commands(*steps)).stdout)

    def test_edit_leaves_the_script_and_the_output_alone(self):
        self.use_editor('echo noise; cat; sed "s/+ 4/+ 6/" "$1" >new; cat new >"$1"')
        self.env["TMPDIR"] = str(self.home)
        script = WALK + "edit\n" + "#\n" * 50000 + "mean x at 1\nundo\nmean x at 1"
        self.assertEqual(self.values(stdin=script, start_new_session=True), ["4", "3"])
        self.assertEqual(list(self.home.iterdir()), [])

    def test_visual_comes_first_and_may_be_missing(self):
        self.env |= {"EDITOR": "true", "VISUAL": "no-such-editor"}
        self.assertIn("no-such-editor", self.answers("-e", "edit", status=1)[0]["error"])

    def test_tutorial_runs_through_and_gives_the_loop_back(self):
        done = self.momenta(*commands(WALK, "tutorial", "mean x at 7"))
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("> examples", done.stdout)
        self.assertTrue(done.stdout.endswith("= 21\n"), done.stdout)
        self.assertEqual(self.values(*commands(WALK, "tutorial", "mean x at 7"))[-1], "21")

    def test_scripts_leave_no_trace(self):
        self.assertEqual(self.values(stdin=WALK + "mean x at 1"), ["3"])
        self.assertEqual(list(self.home.iterdir()), [])

    def test_standard_library_can_be_chosen(self):
        (self.folder / "loops").mkdir()
        self.write("distributions.prob", "")
        self.write("loops/own.prob", WALK)
        self.env["MOMENTA_STDLIB"] = str(self.folder)
        self.assertEqual(self.values(*commands("load own", "mean x at 1")), ["3"])


class Limits(ShellTest):
    def test_timeout(self):
        error = self.answers("--timeout", "1", *commands(HARD, ENDLESS), status=1)[-1]
        self.assertIn("time limit is 1 s", error["error"])

    def test_memory(self):
        done = self.momenta("--json", "--memory", "64M", *commands(HARD, ENDLESS))
        self.assertEqual((done.returncode, done.stderr), (1, ""))
        self.assertIn("out of memory", json.loads(done.stdout)["error"])

    @needs_proc
    def test_interrupt_stops_a_script(self):
        shell = self.start("--json", *commands(HARD, ENDLESS, "mean y"), stdin=subprocess.DEVNULL)
        worker = busy_worker(shell.pid)
        shell.send_signal(signal.SIGINT)
        self.assertEqual(json.loads(shell.communicate(timeout=PATIENCE)[0])["error"], "interrupted")
        self.assertEqual((shell.returncode, process_fields(worker)), (1, []))

    def test_interrupt_stops_the_wait_for_input(self):
        shell = self.start("--json")
        shell.stdin.write(f"{WALK}mean x\n".encode())
        shell.stdin.flush()
        shell.stdout.readline()
        shell.send_signal(signal.SIGINT)
        self.assertIn("interrupted", json.loads(shell.stdout.readline())["error"])

    @needs_proc
    def test_crash(self):
        shell = self.start("--json", *commands(HARD, ENDLESS), stdin=subprocess.DEVNULL)
        os.kill(busy_worker(shell.pid), signal.SIGABRT)
        self.assertIn("crashed", json.loads(shell.communicate(timeout=PATIENCE)[0])["error"])
        self.assertEqual(shell.returncode, 1)

    @needs_proc
    def test_no_child_outlives_the_shell(self):
        for number in signal.SIGKILL, signal.SIGTERM, signal.SIGHUP:
            shell = self.start(*commands(HARD, ENDLESS), stdin=subprocess.DEVNULL)
            worker = busy_worker(shell.pid)
            shell.send_signal(number)
            self.assertEqual(shell.wait(PATIENCE), -number)
            eventually(lambda: not process_fields(worker), "the worker's end")

    @needs_proc
    def test_worker_lost_between_commands_is_replaced(self):
        shell = self.start("--json")
        shell.stdin.write(f"{WALK}mean x\n".encode())
        shell.stdin.flush()
        shell.stdout.readline()
        (worker,) = children(shell.pid)
        os.kill(worker, signal.SIGKILL)
        eventually(lambda: not process_fields(worker), "the worker's end")
        self.assertEqual(json.loads(shell.communicate(b"mean x", PATIENCE)[0])["formula"], "3*n")


class Worker(ShellTest):
    def error_with_worker(self, script):
        self.env["MOMENTA_WORKER"] = self.write("worker", f"#!/bin/sh\n{script}\n")
        os.chmod(self.env["MOMENTA_WORKER"], 0o755)
        return self.answers("--timeout", "1", "-e", "help", status=1)[0]["error"]

    def test_missing(self):
        self.env["MOMENTA_WORKER"] = str(self.folder / "gone")
        self.assertIn("cannot start", self.answers("-e", "help", status=1)[0]["error"])

    def test_of_another_version(self):
        self.assertIn("another version", self.error_with_worker("echo this is something else"))

    def test_words_about_memory_are_not_a_lack_of_it(self):
        error = self.error_with_worker("echo cannot allocate memory >&2; exit 3")
        self.assertEqual(error, "the computation crashed (status 3)")

    def test_half_a_reply_does_not_hold_up_the_deadline(self):
        self.assertIn("timed out", self.error_with_worker("printf x; exec sleep 100"))

    def test_progress_shows_what_is_counted(self):
        terminal = self.terminal()
        terminal.paste(WALK)
        terminal.send("simulate mean x at 10 runs 10^9\r")
        terminal.expect(r"working, \d+ s, \d+ runs")
        terminal.send("\x03")
        self.assertIn("interrupted", terminal.prompt())


class Files(ShellTest):
    def test_save_writes_through_dangling_links(self):
        (self.folder / "sub").mkdir()
        (self.folder / "link").symlink_to("sub/next")
        (self.folder / "sub/next").symlink_to("real")
        self.answers(*commands(WALK, "save link"))
        self.assertTrue((self.folder / "link").is_symlink())
        self.assertIn("while true", (self.folder / "sub/real").read_text())
        (self.folder / "circle").symlink_to("circle")
        self.assertIn("links", self.answers(*commands(WALK, "save circle"), status=1)[0]["error"])

    def test_save_keeps_hard_links(self):
        for old in "#", "#" * 1000:
            first, second = self.write(f"a{len(old)}", old), self.folder / f"b{len(old)}"
            os.link(first, second)
            self.answers(*commands(WALK, f"save! {first}", "save! plain"))
            self.assertEqual(second.read_text(), (self.folder / "plain").read_text())

    def test_names_that_are_not_utf8(self):
        folder = self.folder / os.fsdecode(b"caf\xe9")
        folder.mkdir()
        (folder / "walk.prob").write_text(WALK)
        (folder / "ask.prob").write_text("load walk.prob\nmean x")
        self.assertEqual(self.answers(b"caf\xe9/ask.prob")[-1]["formula"], "3*n")
        self.assertEqual(self.answers(stdin=b"load caf\xe9/ask.prob")[-1]["formula"], "3*n")
        self.answers(stdin=WALK.encode() + b"save caf\xe9/new.prob")
        self.assertTrue((folder / "new.prob").exists())


class Output(ShellTest):
    def test_closed_pipe_stops_quietly(self):
        reader, writer = os.pipe()
        os.close(reader)
        done = self.momenta(*commands(HARD, "mean y", ENDLESS), stdout=writer)
        os.close(writer)
        self.assertEqual((done.returncode, done.stderr), (1, ""))

    @unittest.skipUnless(Path("/dev/full").exists(), "needs /dev/full")
    def test_full_disk_is_an_error(self):
        with open("/dev/full", "wb") as full:
            done = self.momenta(*commands(WALK, "mean x"), stdout=full)
        self.assertEqual(done.returncode, 1)
        self.assertIn("cannot write the output", done.stderr)

    def test_closed_standard_streams(self):
        def close():
            os.close(0)
            os.close(2)

        answers = self.answers(*commands(WALK, "mean x"), preexec_fn=close)
        self.assertEqual(answers[-1]["formula"], "3*n")
