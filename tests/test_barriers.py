"""Walks between symbolic or one-sided barriers, against textbooks and against finite chains."""

import random
import re
from fractions import Fraction

from formulas import Complex, agree, evaluate
from harness import ShellTest, commands

RUIN = "x := a; t := 0\nwhile 0 < x < N:\n    x += 1 [p] -1\n    t += 1\n"
PASSAGE = """x := a; t := 0; w := 1; area := 0
while x > 0:
    area += x
    x += 1 [p] -1
    t += 1
    w *= s
"""
QUEUE = "q := 0\nwhile true:\n    q := max(q + (1 [p] -1), 0)\n"
GENERATIONS = "z := 1; total := 0\nwhile z > 0:\n    total += z\n    z := binomial(2*z, p)\n"
BROODS = """z := 3
while z > 0:
    next := 0
    repeat z:
        next += die(4) - 1
    z := next
"""
TENNIS = """a := 0; b := 0
while (a < 4 and b < 4) or abs(a - b) < 2:
    if flip(p):
        a += 1
    else:
        b += 1
"""
TOWERS = """a := A; b := B; c := C; t := 0
while a > 0 and b > 0 and c > 0:
    r := die(3)
    a += 3*(r == 1) - 1; b += 3*(r == 2) - 1; c += 3*(r == 3) - 1
    t += 1
"""
POINT = {"a": 3, "N": 7, "p": "1/3", "s": "1/2", "A": 2, "B": 3, "C": 5}

# A program, and questions with their values at POINT.
CLASSICS = [
    (RUIN, {
        "after prob x == N": "(1 - 2^a)/(1 - 2^N)",
        "after var t with p = 1/2": "a*(N - a)*(a^2 + (N - a)^2 - 2)/3",
    }),
    (PASSAGE, {
        "after var t": "4*a*p*(1 - p)/(1 - 2*p)^3",
        "after mean w": "((1 - sqrt(1 - 4*p*(1 - p)*s^2))/(2*p*s))^a",
        "after mean w with p = 1/4, s = 11/10": "((20 - sqrt(37))/11)^a",
        "after mean area": "(a^2*(1 - 2*p) + a)/(2*(1 - 2*p)^2)",
        "limit prob x == 0 with p = 2/3": "1/2^a",
        "after mean t with p = 2/3": "3*a",
        "after mean x with p = 1/2": "0",
        "after prob t == 5 with a = 1": "2*p^2*(1 - p)^3",
    }),
    (QUEUE, {
        "limit mean q": "p/(1 - 2*p)",
        "limit prob q >= 3": "(p/(1 - p))^3",
        "limit prob q > 5 with p = 2/3": "1",
    }),
    ("run := 0; t := 0\nwhile run < N:\n    run := run + 1 [p] 0\n    t += 1\n",
     {"after mean t": "(1/p^N - 1)/(1 - p)"}),
    ("x := 0; t := 0\nwhile x < 1:\n    x += 2 [1/2] -1\n    t += 1\n",
     {"after mean t": "1 + sqrt(5)"}),
    (TENNIS, {"after prob a > b": "p^4*(15 - 34*p + 28*p^2 - 8*p^3)/(1 - 2*p + 2*p^2)"}),
    ("a := A; b := B; t := 0\nwhile a > 0 and b > 0:\n    d := 1 [1/2] -1\n"
     "    a += d; b -= d; t += 1\n", {"after mean t": "A*B"}),
    (TOWERS, {"after mean t": "A*B*C/(A + B + C - 2)"}),
    ("x := 1; t := 0\nwhile x > 0:\n    x += poisson(p) - 1\n    t += 1\n",
     {"after var t": "p/(1 - p)^3"}),
    ("x := a\nwhile 0 < x < N:\n    x += 1 [x*(N - x)/N^2] -1 [x*(N - x)/N^2] 0\n",
     {"after prob x == N": "a/N"}),
    (GENERATIONS, {
        "after mean total": "1/(1 - 2*p)",
        "limit prob z == 0 with p = 3/4": "1/9",
        "limit prob z == 0 with p = 1/2": "1",
    }),
    ("q := 0\nwhile true:\n    q := max(q - 1, 0) + poisson(p)\n",
     {"limit mean q": "p + p^2/(2*(1 - p))", "limit prob q == 0": "1 - p"}),
    (BROODS, {"limit prob z == 0": "(sqrt(2) - 1)^3"}),
]

COUPONS = [
    "seen += bernoulli((N - seen)/N)",
    "seen += random() < 1 - seen/N",
    "seen += die(N) > seen",
]


def holds(conditions, **point):
    return all(c.startswith("integer(") or evaluate(c, **point) for c in conditions)


def real(text, **point):
    return float(Complex.like(evaluate(text, **point)).real)


def random_step(chance, drift=0):
    """A choice among small steps; with a drift, most of its weight is on that side."""
    steps = [-1, 1] + chance.sample([-2, 0, 2], chance.randint(0, 2))
    weights = [chance.randint(1, 3) + 12 * (step * drift > 0) for step in steps]
    parts = [f"{step} [{weight}/{sum(weights)}]" for step, weight in zip(steps, weights)]
    return re.sub(r" \[\S*$", "", " ".join(parts))


def random_walk(chance, guard, drift=0):
    body = [f"x += {random_step(chance, drift)}"]
    if chance.random() < 0.3:
        body = ["v := 1 - v [1/3] v", "if v == 1:", f"    {body[0]}", "else:"]
        body.append(f"    x += {drift or chance.choice([-1, 1])} [3/4] 0")
    if not drift and chance.random() < 0.4:
        guard = "x < N"
        body += ["if x < 0:", f"    x := {chance.choice([0, 1])}"]
    body.append(chance.choice(["t += 1", "t += x", "t += flip()", "t := t/2 + 1", "t += x == 1"]))
    return f"x := a; v := 1; t := 0\nwhile {guard}:\n" + "".join(f"    {line}\n" for line in body)


class Barriers(ShellTest):
    def ask(self, *programs, status=0):
        """The answers to the questions of each (program, questions), in one run."""
        lines = []
        for i, (program, questions) in enumerate(programs):
            lines += [f"load {self.write(f'{i}.prob', program)}", *questions]
        answers = self.answers(*commands(*lines), status=status)
        return iter([answer for answer in answers if "query" in answer or not answer["ok"]])

    def test_classics(self):
        answers = self.ask(*CLASSICS)
        for program, questions in CLASSICS:
            for question, wanted in questions.items():
                answer = next(answers)
                with self.subTest(program=program, question=question):
                    self.assertTrue(holds(answer["where"], **POINT), answer)
                    value = evaluate(answer["value"], **POINT)
                    self.assertTrue(agree(value, evaluate(wanted, **POINT)), answer)

    def test_symbolic_barriers_agree_with_finite_chains(self):
        chance = random.Random(14)
        points = [{"N": 7, "a": 2}, {"N": 10, "a": 6}]
        programs = []
        for _ in range(8):
            question = chance.choice(["after mean t", "after mean x*t", "after prob x == N"])
            concrete = [f"{question} with N = {p['N']}, a = {p['a']}" for p in points]
            programs.append((random_walk(chance, "0 < x < N"), [question, *concrete]))
        answers = self.ask(*programs)
        for program, questions in programs:
            symbolic = next(answers)
            for point in points:
                chain = next(answers)
                with self.subTest(program=program, question=questions[0], point=point):
                    self.assertTrue(holds(symbolic["where"], **point), symbolic)
                    value = evaluate(symbolic["value"], **point)
                    self.assertTrue(agree(value, evaluate(chain["value"])), symbolic)

    def test_a_half_line_agrees_with_a_distant_barrier(self):
        chance = random.Random(41)
        programs = []
        for _ in range(6):
            program = random_walk(chance, "x > 0", drift=-1)
            for text in (program, program.replace("x > 0", "0 < x < 50")):
                programs.append((text, ["after mean t with a = 3"]))
        answers = self.ask(*programs)
        for program, _ in programs[::2]:
            half, whole = (float(next(answers).get("decimal")) for _ in range(2))
            self.assertAlmostEqual(half, whole, places=6, msg=program)

    def test_coupons_in_three_spellings(self):
        loop = "seen := 0; t := 0\nwhile seen < N:\n    t += 1\n    "
        claims = [
            "check after mean t == N*harmonic(N)",
            "check after var t == N^2*harmonic(N, 2) - N*harmonic(N)",
        ]
        for line in COUPONS:
            self.answers(self.write("coupons.prob", f"{loop}{line}\n"), *commands(*claims))

    def test_a_size_keeps_roots_of_high_degree(self):
        program = "s := 0; k := 0\nwhile s < n:\n    s += die(6)\n    k += 1\n"
        [answer] = self.ask((program, ["after mean k"]))
        for n in range(1, 7):
            self.assertEqual(evaluate(answer["formula"], n=n), Fraction(7, 6) ** (n - 1))

    def test_infinite_means(self):
        questions = ["after mean t with p = 1/2", "after mean -t with p = 1/2"]
        up, down, queue = self.ask((PASSAGE, questions), (QUEUE, ["limit mean q with p = 2/3"]))
        self.assertEqual([up["value"], down["value"], queue["value"]], ["inf", "-inf", "inf"])
        self.assertFalse(holds(up["where"], a=0))
        smooth = "x := 1; t := 0\nwhile x > 0:\n    x += normal(0, 1)\n    t += 1\n"
        # For this walk E[s^t] is finite just up to s = 1/(2*sqrt(p*(1 - p))), near 1.1547.
        slow, heavy, light = self.ask(
            (smooth, ["after mean t"]),
            (PASSAGE, [f"after mean w with a = 1, p = 1/4, s = {s}" for s in ("1.16", "1.15")]),
        )
        self.assertEqual([slow["value"], heavy["value"]], ["inf", "inf"])
        self.assertAlmostEqual(float(light["decimal"]), (1 - (1 - 0.75 * 1.15**2) ** 0.5) / 0.575)

    def test_poisson_extinction_solves_its_equation(self):
        program = "z := 1\nwhile z > 0:\n    z := poisson(2*z)\n"
        [answer] = self.ask((program, ["limit prob z == 0"]))
        chance = Fraction(answer["decimal"])
        self.assertLess(chance, Fraction(1, 2))
        self.assertAlmostEqual(real("exp(2*s - 2)", s=chance), chance, places=14)

    def test_optional_stopping_is_not_misused(self):
        doubling = "m := 0; bet := 1\nwhile m < 1:\n    m += bet [1/2] -bet\n    bet *= 2\n"
        fair = "x := 1; y := 0\nwhile x > 0:\n    x += 1 [1/2] -1\n    y += 1 [1/2] -1\n"
        for program, question, allowed in [
            (doubling, "after mean m", {"1"}),
            (fair, "after mean y", set()),
        ]:
            path = self.write("trap.prob", program)
            done = self.momenta("--json", path, "-e", question)
            found = re.search(r'"value":"([^"]*)"', done.stdout)
            self.assertTrue(found[1] in allowed if found else done.returncode == 1, done.stdout)

    def test_a_refusal_states_the_bounds_of_wald(self):
        program = "x := 0; t := 0\nwhile x < 10:\n    x += uniform(-1, 3)\n    t += 1\n"
        [refusal] = self.ask((program, ["after mean t"]), status=1)
        self.assertIn("between 10 and 13", refusal["error"])

    def test_derive_shows_equation_and_barriers(self):
        path = self.write("ruin.prob", RUIN)
        text = self.momenta(path, "-e", "derive after prob x == N with p = 1/2").stdout
        for part in ["f(x + 1)/2 + f(x - 1)/2", "f(N) = 1", "x/N"]:
            self.assertIn(part, text)
