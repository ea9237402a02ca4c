"""How errors are shown, and LaTeX."""

import shutil
import subprocess
import unicodedata
import unittest

from harness import PATIENCE, ShellTest, commands

AWKWARD = r"""k := 0  # \input{other} \undefined $ % & { ~ ^^5c _ <é> ☃
a_b_c := 1; _ := 0; 变量 := 0; β2 := 0  # } \end{document}
while true:
    a_b_c := a_b_c*größe + normal(_, x_0)
    变量 := 变量 + a_b_c [theta] β2
"""


def columns(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(c) == "W") for c in text)


class Errors(ShellTest):
    def assert_marks(self, message: str, wanted: str) -> None:
        quote, marks = [line for line in message.splitlines() if " | " in line][:2]
        self.assertEqual(marks.index("^"), columns(quote[: quote.index(wanted)]), message)
        self.assertEqual(marks.count("^"), columns(wanted), message)

    def test_a_line_of_the_loop_has_its_number(self) -> None:
        done = self.momenta(*commands("init x := 1", "update x := x^2 + 1", "mean x"))
        self.assertIn("\n  2 | x := x^2 + 1\n    |      ^^^\n", done.stderr)

    def test_carets_line_up_after_tabs_and_wide_characters(self) -> None:
        self.write("a.prob", "while true:\n\t变量 :=\t变量 + 正态(0, 1)\n")
        message = self.momenta("a.prob").stderr
        self.assertIn("a.prob:2:13", message)
        self.assert_marks(message, "正态(0, 1)")

    def test_a_long_line_is_cut_around_the_place(self) -> None:
        message = self.momenta("-e", f"x := {'1 + ' * 5000}gaus(0, 1){' + 1' * 5000}").stderr
        self.assertLess(len(message), 400)
        self.assert_marks(message, "gaus(0, 1)")

    def test_json_has_the_place(self) -> None:
        self.write("a.prob", "x := 0\nwhile true:\n    x := é + gaus(0, 1)\n")
        (error,) = self.answers("a.prob", status=1)
        self.assertEqual(list(error), ["ok", "error", "file", "line", "column"])
        self.assertEqual((error["file"], error["line"], error["column"]), ("a.prob", 3, 14))

    def test_control_characters_do_not_reach_the_terminal(self) -> None:
        done = self.momenta(*commands("x := 1  # \x1b[2J\x9b\u202e", "show", "x := \x1b[2J"))
        self.assertEqual((done.stdout + done.stderr).count("[2J"), 2)
        self.assertNotRegex(done.stdout + done.stderr, "[\x1b\x9b\u202e]")


class Latex(ShellTest):
    def latex(self, *lines: str) -> str:
        done = self.momenta("--latex", *commands(*lines))
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def assert_compiles(self, name: str) -> None:
        done = subprocess.run(
            ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", name],
            cwd=self.folder,
            capture_output=True,
            timeout=PATIENCE,
        )
        self.assertEqual(done.returncode, 0, done.stdout.decode(errors="replace")[-1000:])

    def test_formulas_keep_their_meaning(self) -> None:
        for query, wanted in [
            ("(1/2)^n", r"\left(\frac{1}{2}\right)^{n}"),
            ("(-2)^n", "(-2)^{n}"),
            ("E[x]", r"\operatorname{E}[x] = \alpha\,n + x_{0}"),
            ("n/(n + 1)", r"\frac{n}{n + 1}"),
            ("3*2^n", r"3 \cdot 2^{n}"),
            ("1 - (n - 1)", "1 - (n - 1)"),
            ("sqrt(2)*exp(1)^3", r"\sqrt{2}\,(\mathrm{e}^{1})^{3}"),
        ]:
            self.assertIn(wanted, self.latex("update x := x + alpha", query))

    def test_one_formula_keeps_what_it_takes_on_trust(self) -> None:
        lines = ("init x := 1", "update x := x + 1 [x/a] x", "latex mean x")
        self.assertIn("\n% note: this trusts", self.momenta(*commands(*lines)).stdout)

    def test_names_and_comments_stay_text(self) -> None:
        document = self.latex(AWKWARD, "derive var 变量")
        self.assertTrue(document.isascii())
        self.assertEqual(document.count(r"\end{document}"), 1)
        self.assertNotIn(r"\input", document)
        self.assertIn(r"\textbackslash{}input\{other\}", document)

    @unittest.skipUnless(shutil.which("pdflatex"), "needs pdflatex")
    def test_a_derivation_compiles(self) -> None:
        self.momenta(*commands(AWKWARD, "derive cov 变量, a_b_c to appendix.tex"))
        self.assert_compiles("appendix.tex")

    @unittest.skipUnless(shutil.which("pdflatex"), "needs pdflatex")
    def test_other_output_compiles_as_a_fragment(self) -> None:
        fragment = self.latex(
            *(AWKWARD, "show", "expand 变量^2", "step all", "help", "help language", "examples"),
            *("load queue", "system waiting", "expand lost", "step", "step", "show ranges"),
            *("load pattern", "mean tosses", "load vehicle", "var x", "mean x at 3"),
            *("load coupon", "invariants 1", "check E[c] == 1 - 2^(-n)", "latex var c", "cache"),
        )
        preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
        self.assert_compiles(self.write("all.tex", f"{preamble}\n{fragment}\\end{{document}}\n"))
