"""The paper's table, on the loops of the standard library."""

from fractions import Fraction
from itertools import product

from formulas import evaluate, value_at
from harness import ROOT, ShellTest, commands

ROWS = [
    line.split(maxsplit=3)
    for line in (ROOT / "tests/paper.txt").read_text().splitlines()
    if not line.startswith("#")
]


class Paper(ShellTest):
    def test_every_row(self):
        self.assertEqual(len(ROWS), 39)
        for loop, variable, order, expected in ROWS:
            with self.subTest(loop=loop, order=order):
                *initial, formula = expected.split(";")
                answer = self.answers(*commands(f"load {loop}", f"moment {variable} {order}"))[-1]
                self.assertEqual((answer["from"], answer["where"]), (len(initial), []))
                for n, constant in product(range(14), (Fraction(2, 7), Fraction(1000, 1009))):
                    wanted = initial[n] if n < len(initial) else formula
                    self.assertEqual(
                        value_at(answer, n, p=constant, d=constant),
                        evaluate(wanted, n=n, p=constant, d=constant),
                    )

    def test_algorithm_1_gives_every_variable(self):
        results = self.answers(*commands("load square", "invariants 2"))[-1]["results"]
        self.assertEqual([result["query"] for result in results], ["E[x^2]", "E[y^2]"])
        # After two steps, x is 0, 2, 2 or 4.
        self.assertEqual([value_at(result, 2) for result in results], [6, 72])
