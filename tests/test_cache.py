"""The live cache changes no answer, and computes no more than it must."""

import os
from fractions import Fraction

from formulas import agree, value_at
from harness import ShellTest, commands
from loops import GENERIC, Loop

SEEDS = range(*map(int, os.environ.get("SEEDS", "0:12").split(":")))
TWO_WALKS = """\
dist hop(size) = size [1/2] 0
x := 0; y := 0; total := 0
while true:
    x := x + hop(2)
    y := y + normal(1, 2)
    total := total + x
"""


class Counts(ShellTest):
    def counts(self, *steps):
        """The recurrences held, and those newly computed, after each step on a warm cache."""
        lines = [TWO_WALKS, "moment x 2", "moment y 2", "moment total 2", "cache"]
        answers = self.answers(*commands(*lines, *(line for s in steps for line in (s, "cache"))))
        caches = [answer for answer in answers if "computed" in answer]
        # x, x^2, y, y^2, total, x*total and total^2.
        self.assertEqual((caches[0]["recurrences"], caches[0]["computed"]), (7, 7))
        pairs = zip(caches, caches[1:])
        return [(new["recurrences"], new["computed"] - old["computed"]) for old, new in pairs]

    def test_what_is_known_is_not_computed_again(self):
        steps = "moment x 2", "var total", "mean y at 7", "cov x, total", "limit E[x]/n"
        self.assertEqual(self.counts(*steps), [(7, 0)] * 5)

    def test_a_higher_moment_builds_on_the_lower(self):
        self.assertEqual(self.counts("moment x 3"), [(8, 1)])

    def test_a_new_name_discards_nothing(self):
        steps = "init z := c", "update z := z + d*x", "dist other() = 1", "var total", "mean z"
        self.assertEqual(self.counts(*steps), [(7, 0)] * 4 + [(8, 1)])

    def test_an_edit_discards_what_depends_on_it(self):
        steps = "update total := total + 2*x", "var x", "var y", "var total"
        self.assertEqual(self.counts(*steps), [(4, 0), (4, 0), (4, 0), (7, 3)])
        self.assertEqual(self.counts("update y := y + 1", "var total"), [(5, 0), (5, 0)])

    def test_a_distribution_discards_what_draws_from_it(self):
        steps = "dist hop(size) = size [1/3] 0", "var y", "var x"
        self.assertEqual(self.counts(*steps), [(2, 0), (2, 0), (4, 2)])

    def test_an_initial_value_discards_no_recurrence(self):
        self.assertEqual(self.counts("init y := 5", "moment y 2"), [(7, 0), (7, 0)])


class Edits(ShellTest):
    def edit(self, loop, first, last):
        """A command that leaves the loop solvable; `first` and `last` are lines of its body."""
        variable = loop.pick(*loop.variables)
        statement = f"{variable} := {loop.value(variable).text}"
        return loop.pick(
            f"insert {loop.pick(*range(first, last + 1))} {statement}",
            f"replace {last} {statement}",
            f"insert {first - 1} {loop.start(variable).lines()[0]}",
            f"guard {loop.condition().text if loop.finite else 'true'}",
            f"update fresh := {loop.pick('x', 'x + rate', 'bernoulli(1/2)')}",
            f"dist bernoulli(chance) = 1 [chance{loop.pick('', '/2', '^2')}] 0",
            f"set rate = {loop.pick(0, 1, '1/2')}",
        )

    def assert_same(self, warm, cold):
        self.assertEqual([a["from"] for a in warm], [a["from"] for a in cold])
        constants = GENERIC | {"rate": Fraction(2, 5)}
        for a, b in zip(warm, cold):
            self.assertCountEqual(a["where"], b["where"])
            for n in 0, 1, 2, 9:
                self.assertTrue(agree(*(value_at(c, n, **constants) for c in (a, b))), (a, b))

    def test_a_cached_answer_is_the_cold_one_and_survives_saving(self):
        for seed in SEEDS:
            loop = Loop(seed)
            text = loop.text().replace("while", "spare := rate\nwhile") + "    x := x + rate\n"
            first, last = len(loop.init) + 2, text.count("\n") - 1
            edits = [self.edit(loop, first, last) for _ in range(5)]
            # An `insert` moves the last line, so whatever replaces that comes first.
            edits.sort(key=lambda edit: edit.startswith("insert"))
            queries = [f"mean {v}" for v in loop.variables] + [f"mean x*{loop.variables[0]}"]
            with self.subTest(seed=seed, loop=text, edits=edits):
                self.check_edits(text, edits, queries)

    def check_edits(self, text, edits, queries):
        def formulas(*lines):
            return [a for a in self.answers(*commands(*lines)) if "formula" in a]

        path = self.folder / "saved.prob"
        path.unlink(missing_ok=True)
        steps = [line for edit in edits for line in (edit, *queries)]
        warm = formulas(text, *queries, *steps, "undo", "redo", f"save {path}")
        for done in range(1, len(edits) + 1):
            cold = formulas(text, *edits[:done], *queries)
            self.assert_same(warm[done * len(queries) :][: len(queries)], cold)
        self.assert_same(formulas(f"load {path}", *queries), cold)

    def test_a_shared_draw_that_becomes_two(self):
        loop = "f := 0; x := 0; y := 0\nwhile true:\n f := 1 [1/2] 0\n x := x + f\n y := y + f"
        steps = loop, "cov x, y at 4", "insert 6 f := 1 [1/2] 0", "cov x, y at 4"
        values = [a["value"] for a in self.answers(*commands(*steps)) if "value" in a]
        self.assertEqual(values, ["1", "0"])

    def test_a_range_that_widens(self):
        loop = "c := 0; x := 0\nwhile true:\n x := x + c^2\n c := 1 [1/2] 0"
        steps = loop, "mean x at 3", "init c := 5", "mean x at 3", "undo", "mean x at 3"
        values = [a["value"] for a in self.answers(*commands(*steps)) if "value" in a]
        self.assertEqual(values, ["1", "26", "1"])

    def test_an_assumption_that_changes(self):
        loop = "x := 0\nwhile true:\n if c > 1:\n  x := x + 1"
        steps = loop, "assume c > 2", "mean x at 3", "unset c", "assume c < 0", "mean x at 3"
        values = [a["value"] for a in self.answers(*commands(*steps)) if "value" in a]
        self.assertEqual(values, ["3", "0"])
