"""Questions as people first write them, and commands that compose."""

import os
from fractions import Fraction

from harness import ShellTest, commands

BINOMIAL = "x := 0\nwhile true:\n    x := x + 1 [p] x\n"
RUIN = "x := 3\nt := 0\nwhile 0 < x < 10:\n    x := x + 1 [1/2] x - 1\n    t += 1\n"


class Questions(ShellTest):
    def ask(self, loop: str, *lines: str, status: int = 0) -> list[dict]:
        return self.answers(*commands(loop, *lines), status=status)

    def assert_read_as(self, loop: str, readings: dict[str, str]) -> None:
        queries = [answer["query"] for answer in self.ask(loop, *readings)]
        self.assertEqual(dict(zip(readings, queries, strict=True)), readings)

    def test_spellings(self) -> None:
        self.assert_read_as(
            BINOMIAL,
            {
                "E(x)": "E[x]",
                "V[x]": "Var[x]",
                "Var x": "Var[x]",
                "variance x": "Var[x]",
                "sd x": "Std[x]",
                "cov(x, 2x)": "Cov[x, 2*x]",
                "var(x)/n": "Var[x]/n",
                "var (x + 1)/n": "Var[(x + 1)/n]",
                "mean(x^2) - mean(x)^2": "E[x^2] - E[x]^2",
                "mean(x + 1)^2": "E[(x + 1)^2]",
                "E[x(x - 1)]": "E[x*(x - 1)]",
                "E(x)(n + 1)": "E[x](n + 1)",
                "E[x](1 - E[x])": "E[x]*(1 - E[x])",
                "n*p(1 - p)^2": "n*p*(1 - p)^2",
                "(1 - p)(1 + p)n": "(1 - p)*(1 + p)*n",
                "Pr(x = 1) at 3": "P[x == 1]",
                "E(x given x > 1) at 3": "E[x | x > 1]",
                "mean |x - 1| at 3": "E[abs(x - 1)]",
                "moment(x + 1, 2)": "E[(x + 1)^2]",
                "E|x - 1| at 3": "E[abs(x - 1)]",
                "print(x)": "E[x]",
                "diff(mean x, p)": "diff(E[x], p)",
                "mean x/n at infinity": "limit(E[x/n])",
            },
        )

    def test_notation_of_numbers(self) -> None:
        lines = "(2 + 3)!/4!", "ln(e^3)", "P[x > 0, x < 2] with p = 1/2 at 3"
        values = [a.get("value", a.get("formula")) for a in self.ask(BINOMIAL, *lines)]
        self.assertEqual(values, ["5", "3", "3/8"])

    def test_ways_to_say_when(self) -> None:
        ways = "at n = 4", "after 4 steps", "for n = 4", "with n = 4"
        answers = self.ask(BINOMIAL, *(f"mean x {way} with p = 3/4" for way in ways))
        self.assertEqual([answer["value"] for answer in answers], ["3"] * len(ways))

    def test_the_index_of_a_sum_stays_an_index(self) -> None:
        claim = "check sum(E[x](k) + E[x](k - 1) + k(1 - p), k, 1, n) == p*n^2 + (1 - p)n(n + 1)/2"
        self.assertTrue(self.ask(BINOMIAL, claim)[0]["holds"])

    def test_the_users_names_win(self) -> None:
        loop = "x := 0\nwhile true:\n    x := x + V + P + e + sd + next + limit\n"
        self.assert_read_as(
            loop,
            {
                "V(1 - P)": "V*(1 - P)",
                "1/e": "1/e",
                "sd - 1": "sd - 1",
                "next*2": "next*2",
                "V[x]": "Var[x]",
            },
        )
        claim = "check E[x] == n(V + P + e + sd + next + limit)"
        self.assertTrue(self.ask(loop, claim)[0]["holds"])

    def test_hints(self) -> None:
        for line, hint in {
            "check E[x] == np": "n*p",
            "check Var[x] == np(1 - p)": "n*p",
            "moment 4 x": "moment x 4",
            "E[x(n + 1)]": "E[x](n + 1)",
            "n/p(1 - p)": "/(p*(...))",
            "quantile x 0.5": "after",
            "E[x] = n*p": "check",
            "x > 3": "prob",
            "mean x at 1..3": "table",
            "pmf x": "plot",
        }.items():
            self.assertIn(hint, self.ask(BINOMIAL, line, status=1)[0]["hint"], line)

    def test_claims(self) -> None:
        claims = {
            "check Var(x) = n*p*q with q = 1 - p": True,
            "check Var[x] == m*q with m = n*p, q = 1 - m/n for n > 0": True,
            "check Var[x] == n*p*q with q = 1 - p, p = 1/3": True,
            "check Var[x] == n*p*q with q = p": False,
            "check var x <= n/4": True,
            "check Var[x] < n/4 with p = 1/2": False,
            "check limit Var[x]/n == p(1 - p)": True,
            "check diff mean x, p == n": True,
        }
        verdicts = [answer["holds"] for answer in self.ask(BINOMIAL, *claims, status=1)]
        self.assertEqual(dict(zip(claims, verdicts, strict=True)), claims)
        [circle] = self.ask(BINOMIAL, "check E[x] == a with a = b, b = a", status=1)
        self.assertIn("itself", circle["error"])

    def test_after_composes(self) -> None:
        """From 3 between 0 and 10, the time has mean 3*7 and variance 3*7*(3^2 + 7^2 - 2)/3."""
        lines = "print(t)", "mean t at the end", "after(var t)", "derive after var t"
        self.assertEqual([a["value"] for a in self.ask(RUIN, *lines)], ["21", "21", "392", "392"])
        self.assertTrue(self.ask(RUIN, "check after var t == 392")[0]["holds"])
        self.assertEqual(self.ask(RUIN, "after t")[0]["query"], "after(E[t])")

    def test_bars_in_an_assumption_are_saved(self) -> None:
        loop = "x := 0\nwhile true:\n    x := a*x + 1\n"
        self.ask(loop, "assume |a| < 1", "save a.prob")
        [limit] = self.answers("a.prob", "-e", "limit mean x")
        self.assertEqual(limit["where"], [])

    def test_a_long_value_shows_its_decimal_first(self) -> None:
        question = "E[(1/3)^x] with p = 1/2 at 300"
        exact = str(Fraction(2, 3) ** 300)
        done = self.momenta(*commands(BINOMIAL, question, "exact"))
        brief, size, whole = done.stdout.splitlines()
        self.assertRegex(brief, r"\] ~ 1\.488\d+e-53$")
        self.assertIn("91 digits over 144", size)
        self.assertIn(exact, whole)
        self.assertEqual(self.ask(BINOMIAL, question)[0]["value"], exact)

    def test_reshaping_the_last_answer(self) -> None:
        lines = "moment x 2", "expanded", "factor", "collect p", "latex"
        first, *shapes, latex = self.ask(BINOMIAL, *lines)
        expanded, factored, collected = (answer["formula"] for answer in shapes)
        self.assertNotIn("(", expanded)
        self.assertRegex(factored, r"^[np]\*[np]\*\([^()]*\)$")
        self.assertEqual(collected.count("p^2"), 1)
        self.assertEqual(latex["formula"], collected)
        claims = [f"check {first['formula']} == {shape['formula']}" for shape in shapes]
        self.assertEqual([answer["holds"] for answer in self.ask(BINOMIAL, *claims)], [True] * 3)
        self.assertIn("no earlier answer", self.ask(BINOMIAL, "factor", status=1)[0]["error"])

    def test_a_second_update_says_so(self) -> None:
        self.assertEqual(self.momenta(*commands(BINOMIAL, "update y := 1")).stdout, "")
        self.assertIn("x + 1 [p] x", self.momenta(*commands(BINOMIAL, "update x := 1")).stdout)
        self.assertEqual(self.ask(BINOMIAL, "update x := 1"), [])

    def test_file_names_that_are_not_utf8(self) -> None:
        [saved] = self.answers("-e", BINOMIAL, "-e", b"save caf\xe9.prob")
        self.assertEqual(saved["file"], r"caf\xe9.prob")
        self.assertIn(b"caf\xe9.prob", os.listdir(os.fsencode(self.folder)))
        [mean] = self.answers("-e", b"load caf\xe9.prob", "-e", "mean x with p = 1 at 2")
        self.assertEqual(mean["value"], "2")


class Working(ShellTest):
    def test_stepping_words(self) -> None:
        lines = "step x^2 with p = 1/2", "next", "back", "system x with p = 1/2"
        first, second, again, system = self.answers(*commands(BINOMIAL, *lines))
        self.assertEqual([first["closed"], second["closed"], again["closed"]], [False, True, False])
        self.assertEqual(second["system"][0]["next"], "E[x](n) + 1/2")
        self.assertEqual(system["system"][0]["next"], "E[x](n) + 1/2")

    def test_an_inner_loop_is_one_step(self) -> None:
        loop = "t := 0\nfor i in 1..n:\n    while flip(1/2):\n        t += 3\n"
        step = self.answers(*commands(loop, "expand t", "step all"))[1]
        self.assertEqual(step["text"].count("while flip(1/2)"), step["text"].count("sum up"))
        self.assertRegex(step["text"], r"sum up.*\n.*gives.*3")

    def test_a_system_with_counters(self) -> None:
        urn = "r := 1\nt := 2\nwhile true:\n    r += flip(r/t)\n    t += 1\n"
        [system] = self.answers(*commands(urn, "system r"))
        claim = f"check {system['system'][0]['next']} == (n + 3)/2"
        self.assertTrue(self.answers(*commands(urn, claim))[0]["holds"])

    def test_what_has_no_recurrence(self) -> None:
        for loop, message in {
            "y := die(6)": "no loop",
            "x := 0\nrepeat n:\n    x += 1\ny := x": "only after the loop",
        }.items():
            self.assertIn(message, self.answers(*commands(loop, "system y"), status=1)[0]["error"])

    def test_editing_a_whole_program(self) -> None:
        edits = [
            "x := 0\nfor i in 1..3:\n    x += 1\n",
            "replace 2 for i in range(5)",
            "insert 3 repeat 2: x += 10",
            "finally y := 2*x",
        ]
        [answer] = self.answers(*commands(*edits, "mean y"))
        self.assertEqual(answer["value"], "210")


class Typing(ShellTest):
    def test_a_bad_line_is_typed_again(self) -> None:
        shell = self.terminal("-e", "x := 0")
        shell.enter("for i in 1..3:", "| ")
        self.assertNotIn("error", shell.enter("    repeat 2:", "| "))
        self.assertIn("error", shell.enter("        x += * 2", "| "))
        shell.enter("        x += 2", "| ")
        self.assertIn("= 12", shell.enter("mean x"))

    def test_a_bad_line_of_a_paste_is_left_out(self) -> None:
        shell = self.terminal()
        text = "import random\nx = 0\nrepeat 3:\n"
        text += "    x += 1\n    x += )\n    x += no(1)\n    x += 4\n"
        self.assertEqual(shell.paste(text).count("error:"), 2)
        self.assertRegex(shell.enter("mean x"), r"= 15\n.*left out")
        self.assertIn("# left out: x += )", shell.enter("show"))

    def test_a_script_is_not_mended(self) -> None:
        done = self.momenta(*commands("x = 0\nrepeat 3:\n    x += )\n", "mean x"))
        self.assertEqual([done.returncode, done.stdout], [1, ""])

    def test_an_empty_line_steps_only_after_a_step(self) -> None:
        shell = self.terminal("-e", BINOMIAL)
        shell.enter("expand x^2")
        self.assertIn("E[x^2](n + 1)", shell.enter(""))
        shell.enter("mean x")
        self.assertEqual(shell.enter(""), "> ")

    def test_completion_of_new_words(self) -> None:
        shell = self.terminal("-e", RUIN)
        for typed, whole in ("obse", "observe "), ("after quan", "after quantile "):
            shell.send("\x15" + typed + "\t")
            shell.expect(whole)
