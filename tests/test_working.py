"""`expand`, `step`, `system` and `derive`: what they show is what the answers rest on."""

import re
import shutil
import subprocess
import unittest

from harness import PATIENCE, ShellTest, commands

BRANCHES = """c := 0; x := 1
while true:
    if c == 1:
        x := x + normal(1, 2)
    elif bernoulli(p):
        x := 2*x [1/3] x - 1
    else:
        x := -x
    c := 1 - c [1/4] c
"""
THRESHOLD = "x := 0\nwhile true:\n    w := normal(0, 1)\n    if w > 1:\n        x := x + w\n"
SWAP = "a := 0; b := 1; k := uniform(0, 1)\nwhile true:\n    a, b = b, a + b + k\n"
CASES = [
    ("load stuttering_a", "s^2"),
    ("load coupon", "(c + d)^3"),
    ("load gamblers_ruin", "bets"),
    ("load ehrenfest", "left^2"),
    ("load branching", "size^2"),
    ("load vehicle", "x*y"),
    (BRANCHES, "x^2"),
    (THRESHOLD, "x^2"),
    (SWAP, "a*b"),
]


class Working(ShellTest):
    def last(self, *lines: str, status: int = 0) -> dict:
        return self.answers(*commands(*lines), status=status)[-1]

    def assert_proven(self, loop: str, claims: list[str]) -> None:
        answers = self.answers(*commands(loop, *(f"check {claim}" for claim in claims)))
        self.assertEqual([a["holds"] for a in answers if "holds" in a], [True] * len(claims))
        self.assertTrue(claims)


class Stepping(Working):
    def test_an_expansion_ends_in_the_cached_recurrences(self) -> None:
        for loop, start in CASES:
            with self.subTest(loop=loop):
                *_, listed, _, walked = self.answers(
                    *commands(loop, f"system {start}", f"expand {start}", "step all")
                )
                cached = [f"{r['moment']}(n + 1) = {r['next']}" for r in listed["system"]]
                shown = re.findall(r"^  gives +(.* = .*)", walked["text"], re.M)
                self.assertTrue(walked["closed"])
                self.assertCountEqual(shown, cached)
                self.assert_proven(loop, [line.replace(" = ", " == ") for line in shown])

    def test_the_lines_of_a_step_are_equal(self) -> None:
        loop = "x := 1; y := 2\nwhile true:\n    y := y + 1 [p] 2*y\n    x := x - y [1/3] y\n"
        text = self.last(loop, "expand x^2*y", "step")["text"]
        lines = re.findall(r"^  (?:substitute|mix|gives) +(.*)", text, re.M)
        self.assertEqual(len(lines), 3)
        self.assert_proven(loop, [f"{lines[0]} == {line}" for line in lines[1:]])

    def test_a_step_shows_the_moments_of_its_draw(self) -> None:
        text = self.last("update x := x + u1*normal(1, 2)", "expand E[x^2]", "step")["text"]
        self.assertIn("u2 ~ normal(1, 2)", text)
        self.assertIn("E[u2] = 1, E[u2^2] = 3", text)

    def test_step_back_returns_to_each_earlier_step(self) -> None:
        walk = ["load stuttering_a", "expand x*y", *["step"] * 5, *["step back"] * 5, "step"]
        answers = self.answers(*commands(*walk))[-12:]
        self.assertEqual(answers[:5], answers[10:5:-1])
        self.assertEqual(answers[1], answers[11])
        self.assertIn("no step", self.last(*walk[:2], "step back", status=1)["error"])

    def test_a_long_step_is_abridged_until_asked_for_whole(self) -> None:
        walk = ["load stuttering_a", "expand s^30", "step"]
        short = self.momenta(*commands(*walk)).stdout
        whole = self.momenta(*commands(*walk, "step full")).stdout[len(short) :]
        self.assertIn("22 more terms", short)
        self.assertNotIn("more terms", whole)
        self.assertEqual(whole.partition("gives")[2].count("E["), 31)

    def test_an_edit_ends_the_walk(self) -> None:
        done = self.momenta(*commands("load coupon", "expand c", "update d := 0", "step"))
        self.assertIn("expansion", done.stdout)
        self.assertIn("no expansion", done.stderr)

    def test_an_endless_expansion_can_be_stepped_but_not_finished(self) -> None:
        walk = ["update x := x^2 + 1", "expand x", "step", "step"]
        self.assertEqual(self.last(*walk)["pending"], ["x^4"])
        self.assertIn("non-linearly", self.last(*walk, "step all", status=1)["error"])


class Systems(Working):
    def test_recurrences_come_in_solving_order(self) -> None:
        system = self.last("load stuttering_a", "system s^3")["system"]
        for index, recurrence in enumerate(system):
            solved = {earlier["moment"] for earlier in system[: index + 1]}
            self.assertLessEqual(set(re.findall(r"E\[.*?\]", recurrence["next"])), solved)
        self.assert_proven("load stuttering_a", [f"{r['moment']}(0) == {r['initial']}" for r in system])

    def test_it_tells_what_the_cache_held(self) -> None:
        system = self.last("load stuttering_a", "mean x", "system x^2")["system"]
        self.assertEqual({r["moment"]: r["cached"] for r in system}, {"E[x]": True, "E[x^2]": False})

    def test_the_graph_has_an_arrow_for_each_use(self) -> None:
        self.last("load stuttering_a", "system x^2 to graph.dot")
        graph = (self.folder / "graph.dot").read_text()
        self.assertIn('m0 [label="E[x]"]', graph)
        self.assertIn('m0 -> m1 [label="3/2"]', graph)
        self.assertEqual(graph.count("->"), 3)

    @unittest.skipUnless(shutil.which("dot"), "needs Graphviz")
    def test_names_stay_text_in_the_graph(self) -> None:
        self.last("update node := edge*node + 变量", "update 变量 := 变量 + 1", "system node to g.dot")
        drawn = subprocess.run(
            ["dot", "-Tplain", "g.dot"], cwd=self.folder, capture_output=True, timeout=PATIENCE
        )
        names = re.findall(r'^node .*"(.*)"', drawn.stdout.decode(), re.M)
        self.assertCountEqual(names, ["E[node]", "E[变量]"])


class Derivations(Working):
    def test_every_equation_is_true(self) -> None:
        loop = "x := uniform(0, 1); c := bernoulli(1/2)\nwhile true:\n  c := bernoulli(1/3)\n  x += c"
        queries = "Central[x, 5] + Cumulant[x, 4]", "Kurt[x] + Cov[x, x + c]", "Var[x | c]"
        for query in (*queries, "P[c == 1 | c < 2]", "Skew[x]*Corr[x, c]*Std[x]"):
            with self.subTest(query=query):
                text = self.last(loop, f"derive {query}")["text"].partition("\n\n")[2]
                parts = re.split(r",?    (?!for)|\n", text)
                claims = [p.replace(" = ", " == ", 1) for p in parts if re.match(r"\w+\[.* = ", p)]
                self.assert_proven(loop, claims)

    def test_it_ends_in_the_answer(self) -> None:
        derived = self.last("load stuttering_a", "derive var s with d = 1 at 16")
        self.assertEqual(derived["value"], "47")
        self.assertIn("Var[s] = E[s^2] - E[s]^2", derived["text"])
        self.assertTrue(derived["text"].endswith("Var[s] = 47"))

    def test_a_file_is_not_replaced_unasked(self) -> None:
        self.write("notes.txt", "mine")
        self.last("load coupon", "derive mean c to notes.txt", status=1)
        self.assertEqual((self.folder / "notes.txt").read_text(), "mine")
        self.last("load coupon", "derive mean c to! notes.txt")
        self.assertIn("Closed forms", (self.folder / "notes.txt").read_text())
