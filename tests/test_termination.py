"""Verdicts, on both sides of thresholds whose place is known."""

import random
from fractions import Fraction

from harness import ShellTest, commands

SOON, SLOWLY, NEVER = (True, True), (True, False), (False, False)


def loop(start, guard, *body):
    return f"{start}\nwhile {guard}:\n" + "".join(f"    {line}\n" for line in body)


def by_drift(drift):
    return SOON if drift < 0 else SLOWLY if drift == 0 else NEVER


def families(chance):
    """Programs with their true verdicts: each family below, at and above its threshold."""
    for side in (-1, 0, 1):
        up, down, start = chance.randint(1, 4), chance.randint(1, 4), chance.randint(1, 20)
        p = Fraction(down, up + down) + Fraction(side, chance.randint(50, 1000))
        gap = Fraction(side, chance.randint(3, 100))
        half, verdict = Fraction(1, 2) + gap / 2, by_drift(side)
        yield loop(f"x := {start}", "x > 0", f"x += {up} [{p}] -{down}"), verdict
        yield loop(f"x := {start}", "x != 0", f"x += 1 [{half}] -1"), verdict
        yield loop("x := 0", "true", f"x += 1 [{half}] -1", "if x < 0:", "    break"), verdict
        yield loop(f"x := {start}", "x > 0", f"x += normal({gap}, {up})"), verdict
        yield loop(f"x := uniform(0, {start})", "x > 0", f"x += uniform(-1, 1 + {gap})"), verdict
        yield loop(f"h := 0; t := {start}", "h < t", "t += 1", f"h += poisson(1 - {gap})"), verdict
        yield loop(f"z := {start}", "z > 0", f"z := binomial(2*z, {half})"), verdict
        yield loop(f"x := {start + 1}", "x > 1", f"x := 2*x [{half}] x/2"), verdict
        turning = "v := 1 - v", "if v == 1:", f"    x += {up} [{p}] 0", "else:"
        yield loop("x := 9; v := 0", "x > 0", *turning, f"    x -= {down} [{1 - p}] 0"), verdict
        inner = loop("y := k", "y > 0", f"y += 1 [{half}] -1").splitlines()
        yield loop("k := 3", "k > 0", *inner, "k -= flip()"), verdict
        first = loop("x := 0", "x < 5", "x += exponential(1)")
        yield first + loop("", "x > 0", f"x += 1 [{half}] -1"), verdict
        if side:
            growing = "y += 1", f"x += y^2 [{half}] -y^2"
            yield loop(f"x := {start}; y := 0", "x > 0", *growing), verdict


AXES = "d := die({})", "x += (d == 1) - (d == 2)", "y += (d == 3) - (d == 4)"
KNOWN = [
    ("x := 1\n", SOON),
    (loop("x := 0", "true", "x += 1"), NEVER),
    (loop("x := 0", "x > 0", "x += 1"), SOON),
    (loop("x := 0; y := 0", "x^2 + y^2 < 50", "x += normal(0, 1)", "y += x"), SOON),
    (loop("x := 1; y := 1", "x^2 + y^2 > 1", "x := random(); y := random()"), SOON),
    (loop("m := 0; bet := 1", "m < 1", "m += bet [1/2] -bet", "bet *= 2"), SOON),
    (loop("a := 0; b := 0", "a*b < 1", "a += flip()", "b += flip()"), SOON),
    (loop("x := 9", "x != 0", "x -= 1 [1/2] 2"), NEVER),
    (loop("x := 27", "x != 1", "x := x/2 if x % 2 == 0 else 3*x + 1"), SOON),
    (loop("x := 0", "x != 3", "x := (x + 2*flip()) % 6"), NEVER),
    (loop("x := 1; y := 0", "x != 0 or y != 0", AXES[0].format(4), *AXES[1:]), SLOWLY),
    (loop("x := 1; y := 0; z := 0", "x != 0 or y != 0 or z != 0", AXES[0].format(6), *AXES[1:],
          "z += (d == 5) - (d == 6)"), NEVER),
    ("s := 0\nfor i in 1..n:\n    for j in 1..i:\n        s += flip()\n", SOON),
]

# Each invites a rule whose conditions fail. An undecided verdict is fine here.
TRAPS = [
    # The mean falls, but only through leaps that become too rare.
    (loop("x := 1; k := 1", "x > 0", "k += 1", "x += -10*k^2 [1/k^2] 1"), NEVER),
    # Steps that die out.
    (loop("x := 3; d := 1", "x > 0", "d := d/2", "x += d [1/4] -d"), NEVER),
    (loop("x := 1", "x > 0", "x := x/2"), NEVER),
    # It would escape, but never gets that far.
    (loop("x := 1; y := -5", "x > 0", "x += y", "y += 1"), SOON),
    # Each loop is quick, but the first leaves the second an infinite mean.
    (loop("x := 1", "flip()", "x *= 2") + loop("", "x > 0", "x -= 1"), SLOWLY),
    (loop("x := 1", "flip()", "x *= 3", "y := x", "while y > 0:", "    y -= 1"), SLOWLY),
    # Every drop ends it, and yet the climbs make its time infinite in the mean.
    (loop("x := 1; f := 0", "x > 0", "if f == 0:", "    x, f := 4*x, flip()", "else:",
          "    x -= 1"), SLOWLY),
    (loop("x := 1", "x > 0", "x += 1 [2/3] -1", "observe x < 5"), SOON),
]


class Termination(ShellTest):
    def verdicts(self, programs, *before):
        lines = []
        for i, program in enumerate(programs):
            lines += [f"load {self.write(f'{i}.prob', program)}", *before, "terminates"]
        answers = [answer for answer in self.answers(*commands(*lines)) if "finite_time" in answer]
        self.assertEqual(len(answers), len(programs))
        return answers

    def check(self, cases, undecided=()):
        for (program, truth), answer in zip(cases, self.verdicts([p for p, _ in cases])):
            with self.subTest(program=program):
                self.assertIn(answer["stops"], (truth[0], *undecided), answer)
                self.assertIn(answer["finite_time"], (truth[1], *undecided), answer)
                self.assertEqual(answer["where"], [])
                self.assertTrue(answer["reason"])

    def test_families_around_their_thresholds(self):
        self.check(list(families(random.Random(14))))

    def test_known_programs(self):
        self.check(KNOWN)

    def test_traps(self):
        self.check(TRAPS, undecided=(None,))

    def test_constants_are_only_what_is_assumed(self):
        walk = loop("x := 3", "x > 0", "x += 1 [p] -1")
        [free] = self.verdicts([walk])
        self.assertEqual((free["stops"], free["where"]), (True, ["p < 1/2"]))
        [above] = self.verdicts([walk], "assume p > 1/2")
        self.assertEqual((above["stops"], above["where"]), (False, []))
        [level] = self.verdicts([walk], "assume p <= 1/2")
        self.assertEqual((level["stops"], level["finite_time"], level["where"]), (True, None, []))
        [start] = self.verdicts([loop("x := a", "x > 0", "x += 1")])
        self.assertEqual((start["stops"], start["where"]), (False, ["a > 0"]))

    def test_it_takes_with_but_no_time(self):
        path = self.write("walk.prob", loop("x := 3", "x > 0", "x += 1 [p] -1"))
        self.assertFalse(self.answers(path, "-e", "terminates with p = 2/3")[-1]["stops"])
        self.assertIn("'at'", self.answers(path, "-e", "terminates at 3", status=1)[-1]["error"])
