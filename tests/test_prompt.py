"""The prompt, driven through a pseudo-terminal."""

import os
import signal

from harness import ENDLESS, HARD, PATIENCE, ROOT, WALK, ShellTest
from harness import busy_worker, commands, needs_proc

CTRL_C, CTRL_D, CTRL_R, CTRL_U, UP = "\x03", "\x04", "\x12", "\x15", "\x1b[A"


class Opening(ShellTest):
    def test_banner_and_ctrl_d(self):
        shell = self.terminal()
        self.assertRegex(shell.text(), r"\Amomenta .*help.*\n> \Z")
        self.assertIn("error", shell.enter("mean nobody"))
        shell.send(CTRL_D)
        self.assertEqual(shell.status(), 0)

    def test_opens_after_definitions_but_not_after_a_question(self):
        self.assertIn("3*n", self.terminal("-e", WALK).enter("mean x"))
        self.assertEqual(self.terminal(*commands(WALK, "mean x"), prompt=False).status(), 0)
        self.assertEqual(self.terminal("-e", "mean x", prompt=False).status(), 1)

    def test_opens_in_any_case_on_request(self):
        shell = self.terminal("-i", *commands(WALK, "mean x", "mean nobody"))
        self.assertIn("= 6", shell.enter("mean x at 2"))

    def test_colour(self):
        def is_coloured(*arguments):
            shell = self.terminal(*arguments, "-e", "mean nobody", prompt=False)
            self.assertEqual(shell.status(), 1)
            return b"\x1b[" in shell.raw

        self.assertTrue(is_coloured())
        self.assertFalse(is_coloured("--color=never"))
        self.env["NO_COLOR"] = "1"
        self.assertFalse(is_coloured())
        self.assertTrue(is_coloured("--color=always"))

    def test_output_fits_the_width(self):
        shell = self.terminal(*commands(WALK, "plot x"), columns=50, prompt=False)
        self.assertEqual(shell.status(), 0)
        self.assertIn(max(map(len, shell.text().splitlines())), range(30, 51))


class Listings(ShellTest):
    def type_loop(self):
        shell = self.terminal()
        shell.enter("x := 0")
        shell.enter("while true:", "| ")
        shell.enter("\tx := x + 3", "| ")
        return shell

    def test_block_ends_with_an_empty_line_or_end(self):
        for ending in "", "end":
            shell = self.type_loop()
            self.assertNotIn("error", shell.enter(ending))
            self.assertIn("3*n", shell.enter("mean x"))

    def test_an_empty_line_ends_a_block_that_is_not_indented(self):
        shell = self.terminal()
        shell.enter("x := 0")
        for line in "for i in 1..10:", "x += i", "x += 1":
            shell.enter(line, "| ")
        self.assertNotIn("error", shell.enter(""))
        self.assertIn("= 65", shell.enter("mean x"))

    def test_block_ends_with_a_command(self):
        self.assertIn("3*n", self.type_loop().enter("mean x"))

    def test_block_ends_with_ctrl_d(self):
        shell = self.type_loop()
        shell.send(CTRL_D)
        shell.prompt()
        self.assertIn("3*n", shell.enter("mean x"))

    def test_ctrl_c_drops_the_block(self):
        shell = self.type_loop()
        shell.send(CTRL_C)
        shell.prompt()
        self.assertIn("= 0", shell.enter("mean x at 5"))

    def test_bracketed_paste_runs_on_enter(self):
        shell = self.terminal()
        shell.paste(WALK.replace("    ", "\t"))
        self.assertIn("3*n", shell.enter("mean x"))

    def test_paste_stops_at_an_error(self):
        shell = self.terminal()
        self.assertIn("error", shell.paste(WALK + "mean nobody\nreset\n"))
        self.assertIn("3*n", shell.enter("mean x"))

    def test_plain_paste_with_tabs_and_blank_lines(self):
        for ending in "", "end\r":
            shell = self.terminal()
            shell.send(f"me\t:= 0\rwhile true:\r\tme := me + 1\r\r\tme\t+= 2\r{ending}mean me\r")
            self.assertNotIn("error", shell.expect(r"E\[me\] = 3\*n"))

    def test_paste_from_a_pdf_in_the_c_locale(self):
        self.env["LC_ALL"] = "C"
        shell = self.terminal()
        shell.paste("x ≔ 0\nwhile true:\n  x ≔ x − 2·λ\n")
        self.assertIn("= -6", shell.enter("mean x with λ = 3 at 1"))


class Completion(ShellTest):
    def assert_completes(self, shell, typed, whole):
        shell.send(CTRL_U + typed + "\t")
        shell.expect(whole)

    def test_by_context(self):
        self.write("my-own.prob", WALK)
        shell = self.terminal("-e", "position := 0\nwhile true:\n position := position + drift")
        for typed, whole in [
            ("invar", "invariants "),
            ("mean pos", "mean position "),
            ("E[2*pos", r"E\[2\*position"),
            ("set dr", "set drift "),
            ("update y := berno", r"bernoulli\("),
            ("limit cumu", "limit cumulant "),
            ("time mean po", "time mean position "),
            ("load coup", "load coupon"),
            ("load my-", "load my-own.prob"),
            ("save ./my", "save ./my-own.prob"),
        ]:
            self.assert_completes(shell, typed, whole)

    def test_distributions_before_any_definition(self):
        self.assert_completes(self.terminal(), "x := poi", r"poisson\(")

    def test_follows_edits_and_undo(self):
        shell = self.terminal()
        shell.enter("init alpha := 1")
        shell.enter("init alps := 2")
        shell.enter("undo")
        self.assert_completes(shell, "mean al", "mean alpha ")


class History(ShellTest):
    def test_lasts_through_a_kill_and_keeps_a_paste_whole(self):
        first = self.terminal()
        first.paste(WALK)
        first.enter("mean x at 5")
        first.kill()
        second = self.terminal()
        second.enter(UP + UP)
        self.assertIn("= 15", second.enter(UP + UP))

    def test_two_shells_keep_each_others_entries(self):
        shells = self.terminal(), self.terminal()
        entries = [f"init x := {k}" for k in range(6)]
        for k, entry in enumerate(entries):
            shells[k % 2].enter(entry)
        for shell in shells:
            shell.send(CTRL_D)
            self.assertEqual(shell.status(), 0)
        self.assertEqual((self.state / "history").read_text().splitlines(), entries)

    def test_long_history_is_trimmed(self):
        self.state.mkdir(parents=True)
        (self.state / "history").write_text("".join(f"mean x at {k}\n" for k in range(5000)))
        self.assertIn("= 14997", self.terminal("-e", WALK).enter(UP))
        self.assertEqual(len((self.state / "history").read_text().splitlines()), 1000)

    def test_follows_xdg_state_home(self):
        self.env["XDG_STATE_HOME"] = str(self.folder / "elsewhere")
        self.terminal().enter("show")
        self.assertEqual((self.folder / "elsewhere/momenta/history").read_text(), "show\n")

    def test_unusable_homes(self):
        self.home.chmod(0o500)
        self.addCleanup(self.home.chmod, 0o700)
        # Root may write anywhere, but not below a plain file.
        for home in self.folder / "missing", self.write("plain", ""), self.home:
            self.env["HOME"] = str(home)
            shell = self.terminal()
            shell.paste(WALK)
            shell.enter("mean x")
            self.assertIn("3*n", shell.enter(UP))
            shell.send("quit\r")
            self.assertEqual(shell.status(), 0)
        self.assertFalse((self.folder / "missing").exists())


class Interruption(ShellTest):
    def prepare(self, *arguments):
        shell = self.terminal(*arguments, "-e", HARD)
        shell.enter("init z := 41")
        shell.enter("watch mean z")
        shell.enter("init z := 42")
        return shell

    def assert_whole(self, shell):
        self.assertIn("= 42", shell.enter("mean z"))
        self.assertIn("E[z] = 41", shell.enter("undo"))
        shell.send(CTRL_D)
        self.assertEqual(shell.status(), 0)

    def test_ctrl_c_after_progress(self):
        shell = self.prepare()
        shell.send(ENDLESS + "\r")
        shell.expect("working")
        shell.send(CTRL_C)
        self.assertIn("interrupted", shell.prompt())
        self.assert_whole(shell)

    def test_timeout(self):
        shell = self.prepare("--timeout", "2")
        self.assertIn("timed out", shell.enter(ENDLESS))
        self.assert_whole(shell)

    def test_memory(self):
        shell = self.prepare("--memory", "100M")
        self.assertIn("out of memory", shell.enter(ENDLESS))
        self.assert_whole(shell)

    @needs_proc
    def test_crash(self):
        shell = self.prepare()
        shell.send(ENDLESS + "\r")
        os.kill(busy_worker(shell.process.pid), signal.SIGABRT)
        self.assertIn("crashed", shell.prompt())
        self.assert_whole(shell)

    def test_ctrl_c_drops_the_line_or_the_search(self):
        shell = self.terminal("-e", WALK)
        shell.enter("reset")
        shell.enter("undo")
        for keys in "reset", CTRL_R + "rese":
            shell.send(keys)
            shell.expect("reset")
            shell.send(CTRL_C)
            shell.prompt()
            self.assertIn("3*n", shell.enter("mean x"))


class Recovery(ShellTest):
    def unsaved(self, step=3):
        shell = self.terminal()
        shell.enter("init x := 0")
        shell.enter(f"update x := x + {step}")
        return shell

    def assert_recovers(self, shell, step=3):
        self.assertIn(f"x + {step}", shell.enter("recover"))
        self.assertIn(f"{step}*n", shell.enter("mean x"))

    def assert_no_offer(self):
        shell = self.terminal()
        self.assertNotIn("recover", shell.text())
        self.assertIn("no unsaved loop", shell.enter("recover"))

    def test_after_a_kill_and_again(self):
        self.unsaved().kill()
        for _ in range(2):
            shell = self.terminal()
            self.assertIn("'recover'", shell.text())
            self.assert_recovers(shell)
            shell.kill()
        self.assertEqual(len(list(self.state.glob("unsaved*"))), 1)

    def test_after_a_closed_terminal(self):
        # Where the signal is ignored, the shell sees only the end of its input.
        for step, disposition in (3, signal.SIG_DFL), (4, signal.SIG_IGN):
            previous = signal.signal(signal.SIGHUP, disposition)
            shell = self.unsaved(step)
            signal.signal(signal.SIGHUP, previous)
            shell.hang_up()
            self.assertNotEqual(shell.process.wait(PATIENCE), 0)
            self.assert_recovers(self.terminal(), step)

    def test_offer_stands_until_it_is_taken(self):
        self.unsaved().kill()
        other = self.unsaved(4)
        other.send(CTRL_D)
        other.status()
        self.assert_recovers(self.terminal())

    def test_nothing_after_quit_save_or_reset(self):
        shell = self.unsaved()
        shell.send("quit\r")
        shell.status()
        for command in "save walk.prob", "reset":
            shell = self.unsaved()
            shell.enter(command)
            shell.kill()
        self.assert_no_offer()

    def test_two_shells(self):
        first, second = self.unsaved(3), self.unsaved(4)
        self.assert_no_offer()
        first.kill()
        second.kill()
        third = self.terminal()
        self.assert_recovers(third, 4)
        self.assert_recovers(third, 3)

    def test_scripts_do_not_take_the_record(self):
        self.unsaved().kill()
        self.assertEqual(self.momenta("-e", "recover").returncode, 1)
        self.assert_recovers(self.terminal())


class Editing(ShellTest):
    def test_text_with_an_error_is_reopened(self):
        self.use_editor(
            'if grep -q "7 +)" "$1"; then sed "s/7 +)/7/" "$1"; else sed "s/x + 4/7 +)/" "$1"; fi >new\n'
            'cat new >"$1"'
        )
        shell = self.terminal("-e", WALK)
        self.assertIn("reopens", shell.enter("edit"))
        self.assertIn("3*n", shell.enter("mean x"))
        self.assertNotIn("error", shell.enter("edit"))
        self.assertIn("= 9/2", shell.enter("mean x at 1"))

    def test_abandoned_edit_changes_nothing(self):
        for script in ': >"$1"', 'echo "x := 5" >"$1"; exit 1':
            self.use_editor(script)
            shell = self.terminal("-e", WALK)
            self.assertRegex(shell.enter("edit"), "stays|nothing changed")
            self.assertIn("3*n", shell.enter("mean x"))


class Tutorial(ShellTest):
    def test_enter_runs_each_suggestion(self):
        lines = (ROOT / "stdlib/tutorial.txt").read_text().splitlines()
        shell = self.terminal("-e", WALK)
        shell.send("tutorial\r")
        for command in (line[2:] for line in lines if line.startswith("> ")):
            self.assertNotIn("error", shell.prompt("tutorial> " + command))
            shell.send("\r")
        self.assertIn("over", shell.prompt())
        self.assertIn("3*n", shell.enter("mean x"))

    def test_text_fits_a_narrow_terminal(self):
        shell = self.terminal(columns=40)
        shell.enter("tutorial", "tutorial> init x := 0")
        self.assertIn(max(map(len, shell.text().splitlines())), range(30, 41))

    def test_other_commands_then_leaving_early(self):
        shell = self.terminal("-e", WALK)
        shell.enter("tutorial", "tutorial> init x := 0")
        shell.enter(CTRL_U + "init x := 9", "tutorial> init x := 0")
        shell.send(CTRL_C)
        shell.prompt()
        self.assertIn("= 3", shell.enter("mean x at 1"))
