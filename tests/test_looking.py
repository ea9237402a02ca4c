"""`table` and `plot`."""

import csv
import math
import re
from fractions import Fraction
from xml.etree import ElementTree

from harness import ShellTest, commands

SVG = "{http://www.w3.org/2000/svg}"
# x is binomial(n, p).
COINS = "x := 0\nwhile true:\n    x := x + 1 [p] x\n"
DICE = "a := 0\nb := 0\nwhile true:\n    a := discreteuniform(1, 6)\n    b := discreteuniform(1, 6)\n"
GAMMA = "x := 0\nwhile true:\n    x := x + exponential(1)\n"


class LookingTest(ShellTest):
    def ask(self, loop: str, line: str, status: int = 0) -> dict:
        return self.answers(self.write("loop.prob", loop), "-e", line, status=status)[-1]

    def text(self, loop: str, line: str, *options: str) -> str:
        done = self.momenta(*options, self.write("loop.prob", loop), "-e", line)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def assert_refusals(self, loop: str, messages: dict[str, str]) -> None:
        for line, message in messages.items():
            self.assertIn(message, self.ask(loop, line, status=1)["error"], line)


class TableTest(LookingTest):
    def test_results(self) -> None:
        results = self.ask(COINS, "table mean x, var x, 2..8 step 3 with p = 1/3")["results"]
        self.assertEqual(
            [(r["n"], r["query"], Fraction(r["value"])) for r in results],
            [
                (n, query, n * each)
                for n in (2, 5, 8)
                for query, each in (("E[x]", Fraction(1, 3)), ("Var[x]", Fraction(2, 9)))
            ],
        )

    def test_columns_are_aligned(self) -> None:
        self.assertEqual(
            self.text(COINS, "table mean x, 4*Var[x] with p = 1/2, 9..10").splitlines(),
            [" n  E[x]  decimal  4*Var[x]", " 9   9/2      4.5         9", "10     5        5        10"],
        )

    def test_a_row_without_a_value(self) -> None:
        lines = self.text(COINS, "table kurt x, 0..1 with p = 1/2").splitlines()
        self.assertEqual([line.split() for line in lines[1:3]], [["0", "-"], ["1", "1"]])
        self.assertIn("no value for Kurt[x] at n = 0", lines[3])

    def test_far_rows(self) -> None:
        [result] = self.ask(COINS, "table mean x, 10^30..10^30 with p = 1/2")["results"]
        self.assertEqual((int(result["n"]), int(result["value"])), (10**30, 10**30 // 2))

    def test_long_values_give_way_to_decimals(self) -> None:
        results = self.ask(COINS, "table 1 + (999/1000)^n 0..300")["results"]
        self.assertEqual(["value" in results[n] for n in (50, 300)], [True, False])
        for n, result in enumerate(results):
            error = Fraction(result["decimal"]) - 1 - Fraction(999, 1000) ** n
            self.assertLessEqual(abs(error), Fraction(1, 2 * 10**16))

    def test_csv_holds_no_spreadsheet_formula(self) -> None:
        self.text(COINS, "table -E[x], Cov[x, x]/p/(p - 1), 2..2 to t.csv")
        with open(self.folder / "t.csv", newline="") as file:
            heading, row = csv.reader(file)
        self.assertEqual(heading[:3], ["n", "(-E[x])", "(-E[x] decimal)"])
        self.assertEqual(len(heading), 5)
        self.assertEqual(row, ["2", "(-2*p)", "", "-2", "-2"])

    def test_another_file_is_kept(self) -> None:
        self.write("t.csv", "mine\n")
        self.assert_refusals(COINS, {"table mean x to t.csv": "exists"})
        self.assertEqual((self.folder / "t.csv").read_text(), "mine\n")

    def test_refusals(self) -> None:
        self.assert_refusals(
            COINS,
            {
                "table mean x, 0..10^12": "limit of 10000 rows",
                "table mean x, 5..2": "empty",
                "table mean x, 0..5 step 0": "at least 1",
                "table mean x, -1..5": "from 0 on",
                "table mean x, 0..5 at 3": "not both",
                "table mean x with p = 1, var x": "after the last",
                "table E[x]/(n - n)": "zero",
            },
        )


class PlotTest(LookingTest):
    def test_a_variable_has_its_mean_and_band(self) -> None:
        line, band = self.ask(COINS, "plot x, 0..9 with p = 1/2")["series"]
        self.assertEqual(line["points"], [[n, n / 2] for n in range(10)])
        self.assertEqual(len(band["points"]), 10)
        for n, low, high in band["points"]:
            self.assertAlmostEqual(low, (n - math.sqrt(n)) / 2)
            self.assertAlmostEqual(high, (n + math.sqrt(n)) / 2)

    def test_dots_lie_where_the_axes_say(self) -> None:
        lines = self.text(COINS, "plot mean x, 0..40 with p = 1/2").splitlines()
        labels = next(lines[i + 1] for i, line in enumerate(lines) if "└" in line)
        ticks = {int(m[0]): m.start() + len(m[0]) // 2 for m in re.finditer(r"\d+", labels)}
        rows = [line for line in lines if "┤" in line]
        self.assertEqual([int(row.split()[0]) for row in rows], [20, 15, 10, 5, 0])
        for row in rows:
            dots = [i for i, character in enumerate(row) if "\u2800" < character <= "\u28ff"]
            self.assertIn(ticks[2 * int(row.split()[0])], dots, row)

    def test_a_long_range_keeps_an_oscillation(self) -> None:
        answer = self.ask("x := 1\nwhile true:\n    x := -x\n", "plot mean x, 0..10^12")
        self.assertEqual({y for _, y in answer["series"][0]["points"]}, {-1, 1})

    def test_a_symbolic_start_is_left_out(self) -> None:
        answer = self.ask(COINS + "    y := 2*x\n", "plot mean y, 0..2 with p = 1/2")
        self.assertEqual(answer["series"][0]["points"], [[1, 1], [2, 2]])
        self.assertIn("y0", answer["notes"][0])

    def test_extreme_scales(self) -> None:
        for query in ("0", "10^299*(-1)^n", "10^-310*n", "1 + n/10^14", "10^20 + n", "2^(99*n)"):
            self.assertRegex(self.text(COINS, f"plot {query}"), "[\u2801-\u28ff].*\n.*[┤│└]", query)

    def test_fits_the_terminal(self) -> None:
        for columns in (30, 80):
            terminal = self.terminal("-i", self.write("loop.prob", GAMMA), columns=columns)
            for line in ("plot x, var x, 0..10^6", "plot x at 3"):
                picture = terminal.enter(line)
                self.assertIn("└", picture)
                self.assertLessEqual(max(map(len, picture.splitlines())), columns, picture)

    def test_colour_only_if_asked(self) -> None:
        plain, coloured = (self.text(GAMMA, "plot x", f"--color={c}") for c in ("auto", "always"))
        self.assertNotEqual(plain, coloured)
        self.assertEqual(re.sub(r"\x1b\[\d+m", "", coloured), plain)

    def test_svg_keeps_text_as_text(self) -> None:
        self.text(DICE, "plot P[a < 3 && b > 1], a to p.svg")
        picture = ElementTree.parse(self.folder / "p.svg").getroot()
        self.assertEqual({e.tag for e in picture}, {SVG + tag for tag in ("rect", "path", "text")})
        self.assertLessEqual({"P[a < 3 && b > 1]", "E[a]", "n"}, {e.text for e in picture})

    def test_exact_bars(self) -> None:
        results = self.ask(DICE, "plot a + b at 1")["results"]
        self.assertEqual(
            [(r["query"], Fraction(r["value"])) for r in results],
            [(f"P[a + b == {k}]", Fraction(6 - abs(k - 7), 36)) for k in range(2, 13)],
        )
        bars = [line.count("█") for line in self.text(DICE, "plot a + b at 1").splitlines()[2:]]
        self.assertEqual(bars, [40 * (6 - abs(k - 7)) // 6 for k in range(2, 13)])

    def test_histogram_and_density_approach_the_true_density(self) -> None:
        answer = self.ask(GAMMA, "plot x at 30")
        self.assertTrue(answer["approximate"])
        histogram, series = (s["points"] for s in answer["series"])

        def density(x: float) -> float:
            return x**29 * math.exp(-x) / math.factorial(29)

        self.assertGreater(len(histogram), 100)
        for left, right in zip(histogram[1::4], histogram[2::4]):
            self.assertAlmostEqual(left[2], density((left[0] + right[0]) / 2), delta=0.004)
        # The first term that the series leaves out reaches 0.002, and the skewness term 0.006.
        self.assertLess(max(abs(y - density(x)) for x, y in series), 0.003)

    def test_bins_follow_a_lattice(self) -> None:
        loop = "x := 0\nwhile true:\n    x += 0.1 if sin(normal(0, 1)) > 0 else -0.1\n"
        corners = self.ask(loop, "plot x at 6")["series"][0]["points"]
        self.assertEqual(len(corners), 4 * 7)
        for k, corner in enumerate(corners[1::4]):
            self.assertAlmostEqual(corner[2] * 0.2, math.comb(6, k) / 64, delta=0.007)

    def test_a_histogram_needs_no_closed_form(self) -> None:
        answer = self.answers(*commands("load logistic", "plot x at 30"))[-1]
        self.assertEqual([series["kind"] for series in answer["series"]], ["area"])
        self.assertIn("No Gram-Charlier density", answer["notes"][-1])

    def test_refusals(self) -> None:
        self.assert_refusals(
            COINS,
            {
                "plot x": "a value for p",
                "plot x at 3": "a value for p",
                "plot y at 3": "unknown name 'y'",
                "plot mean x at 3": "one random quantity",
                "plot n, 0..10^13": "limit",
                "plot 10^400": "exceeds",
            },
        )
