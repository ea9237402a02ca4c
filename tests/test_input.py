"""Files as people save them, input past the limits, and text that must stay text."""

import json
import os
import re
import resource
import signal
from xml.etree import ElementTree

from harness import WALK, ShellTest, commands

CLEAN = """\
# café
x := 1; y := 0
while y <= 2:
    y := y + 1 [1/2] y
    x := x - 2*y^2*rate
"""
ESCAPES = '\x1b[2J\x1b]0;title\x07\x9b31m"\\</text>&'
CONTROLS = r"[\x00-\x08\x0b-\x1f\x7f-\x9f]"


class SavedFiles(ShellTest):
    def assert_reads_as_clean(self, variants):
        def answer(data):
            path = self.write("a.prob", data)
            direct = self.answers(path, "-e", "var x")[-1]
            self.assertEqual(self.answers(*commands(f"load {path}", "var x"))[-1], direct)
            return direct

        clean = answer(CLEAN)
        for variant in variants:
            with self.subTest(variant):
                self.assertEqual(answer(variant), clean)

    def test_encodings_and_line_ends(self):
        encodings = "utf-8-sig", "utf-16", "utf-16-be", "latin-1"
        texts = [CLEAN.replace("\n", end) for end in ("\n", "\r\n", "\r")]
        self.assert_reads_as_clean(text.encode(code) for code in encodings for text in texts)

    def test_spacing(self):
        changes = ("    ", "\t"), (" ", "\u00a0"), ("    ", ""), ("\n", "  \n\n"), ("x", "\u200bx")
        self.assert_reads_as_clean([CLEAN.rstrip(), *(CLEAN.replace(*c) for c in changes)])

    def test_typography(self):
        changes = [("-", "−"), ("*", "·"), ("*", "×"), (":=", "≔"), ("<=", "≤"), ("^2", "²")]
        self.assert_reads_as_clean(CLEAN.replace(*change) for change in changes)

    def test_greek_names(self):
        answer = self.answers(*commands("ξ := 0\nwhile true:\n ξ := ξ + λ", "mean ξ"))[-1]
        self.assertCountEqual(answer["formula"].split("*"), ["λ", "n"])

    def test_a_decimal_comma_is_named(self):
        for line in "x := 0,5", "x := 1 [0,5] 0", "x := 2*(1,5 + x)", "update x := x + 0,5":
            with self.subTest(line):
                self.assertIn("decimal comma", self.answers("-e", line, status=1)[0]["error"])

    def test_carets_line_up_under_wide_characters(self):
        lines = self.momenta("-e", "位置 := e\u0301 + gaus(0, 1)").stderr.splitlines()
        code, carets = lines[1:3]
        # Two wide characters take two more columns, and a combining one takes one less.
        self.assertEqual(carets.index("^"), code.index("gaus") + 2 - 1)


class Limits(ShellTest):
    def ending(self, *lines):
        """The last object, which must come of the program's own checks."""
        files = [self.write(f"{k}.prob", line) for k, line in enumerate(lines)]
        done = self.momenta("--json", "--memory", "2G", "--timeout", "50", *files)
        answer = json.loads(done.stdout.splitlines()[-1])
        self.assertEqual((done.returncode, done.stderr), (int(not answer["ok"]), ""))
        self.assertNotRegex(answer.get("error", ""), "crashed|timed out|out of memory")
        return answer

    def test_refusals_name_the_limit(self):
        many = 100000
        for line in [
            "y := " + "(" * many + "1" + ")" * many,
            "y := " + "-" * many + "1",
            "y := " + "2^" * many + "1",
            "y := " + "exp(" * many + "1" + ")" * many,
            "if x: " * many + "y := 1",
            "if x == 0: y := 0\n" + "elif x == 1: y := 1\n" * many,
            "prob " + "!" * many + "x",
            "mean " + "E[" * many + "x" + "]" * many,
            "y := " + " + ".join(f"c{k}" for k in range(many)),
            "y := uniform(0, 1)\n" + "y := y^2\n" * 40 + "mean y",
            "y := 9^9^9^9",
            "y := 1e999999999999",
            "y := factorial(10^9)",
            "update y := x^(10^9)",
            "y := (a + b + c + d + 1)^100000",
            "y := " + " + ".join(["normal(0, 1)"] * many),
            "moment x 1000000000",
            "cumulant x 1000000000",
            "mean x^1000000000",
            "E[x]^1000000000",
            "E[x](n + 10^12)",
            "digits 1000000000",
            "table mean x, 0..10^12",
            "dist loop(a) = loop(a + 1)\nupdate x := x + loop(0)",
            "types\n x : FiniteRange(0, 10^15)\nend",
        ]:
            with self.subTest(line[:40]):
                self.assertRegex(self.ending(WALK, line).get("error", ""), "limit")

    def test_long_sums(self):
        terms = " + ".join(["x"] * 100000)
        self.assertEqual(self.ending(WALK, f"mean {terms} at 1")["value"], "300000")
        updated = self.ending(WALK, f"update y := {terms}", "mean y at 1")
        self.assertEqual(updated["value"], "300000")
        formula = terms.replace("x", "n")
        self.assertEqual(self.ending(WALK, f"{formula} at 1")["value"], "100000")

    def test_many_comments(self):
        self.assertEqual(self.ending("# a remark\n" * 200000 + WALK, "mean x at 1")["value"], "3")

    def test_a_value_too_long_to_print_has_its_decimal(self):
        # 10^30*log10(3) is 477121254719662437295027903255.11530920...
        answer = self.ending("digits 5", "3^n at 10^30")
        self.assertEqual(answer["decimal"], "1.3041e+477121254719662437295027903255")
        self.assertNotIn("value", answer)

    def test_a_variance_whose_squared_mean_is_too_long(self):
        loop = "x := 0\nwhile true:\n x := x/1024 + (1 [1/2] 0)"
        # The limit is 1/(4*(1 - 1/1024^2)).
        answer = self.ending(loop, "digits 8", "E[x^2] - E[x]^2 + E[x]^5 - E[x]^5 at 100000")
        self.assertEqual(answer["decimal"], "0.25000024")

    def test_a_huge_range_is_not_listed(self):
        draw = "x := discreteuniform(1, 10^15)"
        self.assertEqual(self.ending(draw, "mean 2*x at 0")["value"], str(10**15 + 1))
        self.assertEqual(self.ending(draw, "prob x <= 5")["value"], f"1/{2 * 10**14}")

    def test_a_file_that_loads_itself(self):
        path = self.write("self.prob", "load self.prob\n")
        self.assertRegex(self.ending(f"load {path}")["error"], "itself|limit")

    def test_binary_and_endless_files(self):
        path = self.write("a.bin", bytes(range(256)) * 3 + b"\0")
        self.assertIn("binary", self.ending(f"load {path}")["error"])
        self.assertIn("limit", self.ending("load /dev/zero")["error"])


class Text(ShellTest):
    def test_in_json_and_on_the_terminal(self):
        path = self.write("a.prob", f"x := 0  # {ESCAPES}\n")
        broken = self.write("b.prob", f"x := 0 {ESCAPES}\n")
        for arguments in [path, "-e", "show"], [broken], ["-e", f"load {ESCAPES}"]:
            with self.subTest(arguments):
                done = self.momenta(*arguments)
                self.assertIn("title", done.stdout + done.stderr)
                self.assertNotRegex(done.stdout + done.stderr, CONTROLS)
                for line in self.momenta("--json", *arguments).stdout.splitlines():
                    self.assertIsInstance(json.loads(line)["ok"], bool)

    def test_in_a_picture(self):
        self.answers(*commands(f"# {ESCAPES}\n{WALK}", "plot E[x*(1 < 2 && 2 > 1)] to a.svg"))
        picture = ElementTree.parse(self.folder / "a.svg").getroot()
        self.assertIn("1 < 2", "".join(picture.itertext()))


class Files(ShellTest):
    def test_load_neither_writes_nor_starts_a_program(self):
        self.use_editor("touch started")
        path = self.write("a.prob", "")
        before = set(self.folder.iterdir())
        for line in [
            "save made",
            "time save made",
            "edit",
            "time edit",
            "table mean x, 0..2 to made.csv",
            "plot x to! made.svg",
            "system x to made.dot",
            "watch table mean x, 0..2 to made.csv",
            "watch save made",
        ]:
            with self.subTest(line):
                self.write("a.prob", f"{WALK}{line}\n")
                steps = f"load {path}", "init x := 1"
                self.assertFalse(self.answers(*commands(*steps), status=1)[-1]["ok"])
                self.assertEqual(set(self.folder.iterdir()), before)

    def test_a_failed_command_changes_nothing(self):
        self.write("a.prob", "x := 7\nwhile true:\n x := x/0\n")
        shell = self.terminal("-e", WALK)
        before = shell.enter("show")
        for line in "load a.prob", "update x := 1 [2] 0", "drop 9", "set x = 1", "guard x/0":
            self.assertIn("error", shell.enter(line))
            self.assertEqual(shell.enter("show"), before)

    def test_save_keeps_everything(self):
        steps = [
            "dist coin(q) = 1 [q] -1  # a sign",
            "# the start\nx := 0\nwhile true:\n if coin(p) > 0:\n  x += c  # up\n else:\n  x -= 1",
            "set c = 2",
            "assume p > 1/2",
            "digits 4",
        ]
        shown = self.momenta(*commands(*steps, "save a.prob")).stdout
        self.assertIn("a.prob", shown)
        queries = "limit mean x", "mean x with p = 2/3 at 1/1", "var x with p = 2/3 at 1/1"
        answers = self.answers(*commands("load a.prob", *queries, "save b.prob"))
        self.assertEqual([a["value"] for a in answers if "value" in a], ["inf", "1", "2"])
        saved = (self.folder / "a.prob").read_text()
        self.assertEqual((self.folder / "b.prob").read_text(), saved)
        self.assertEqual(re.findall("#.*", saved), ["# a sign", "# the start", "# up"])

    def test_save_leaves_another_file_alone(self):
        path = self.write("a.prob", "precious")
        self.assertIn("a.prob", self.answers(*commands(WALK, "save a.prob"), status=1)[-1]["error"])
        self.assertEqual((self.folder / path).read_text(), "precious")

    def test_save_without_room_keeps_the_old_file(self):
        def leave_no_room():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (8, 8))

        self.write("a.prob", WALK)
        steps = commands("load a.prob", "init x := 1", "save! a.prob")
        error = self.answers(*steps, status=1, preexec_fn=leave_no_room)[-1]["error"]
        self.assertIn("cannot write", error)
        self.assertEqual((self.folder / "a.prob").read_text(), WALK)
        self.assertCountEqual(os.listdir(self.folder), ["a.prob", "home"])
