"""Everything that the manual, `help` and the tour show is run, so none of it can go stale."""

import re

from harness import ROOT, ShellTest, commands
from transcripts import PAGES, actual_output, shown_output, transcripts


def anchors(text: str) -> list[str]:
    return [title.lower().replace(" ", "-") for title in re.findall(r"^#+ (.*)", text, re.M)]


class Pages(ShellTest):
    maxDiff = None

    def test_transcripts_show_what_the_shell_prints(self) -> None:
        blocks = [(page, block) for page in PAGES for block in transcripts(page)]
        self.assertGreater(len(blocks), 10)
        for page, block in blocks:
            with self.subTest(page=page.name, starts=block["body"][:60]):
                self.assertEqual(shown_output(block), actual_output(block))

    def test_links_lead_somewhere(self) -> None:
        for page in PAGES:
            for name, anchor in re.findall(r"\]\(([\w/]+\.md)#?([\w-]*)\)", page.read_text("utf-8")):
                with self.subTest(page=page.name, link=name):
                    self.assertIn(anchor, ["", *anchors((page.parent / name).read_text("utf-8"))])

    def test_limits_are_those_of_the_source(self) -> None:
        header = (ROOT / "src" / "base" / "limits.h").read_text()
        limits = re.findall(r"LIMIT_\w+ = (\d+)(?: << (\d+))?,", header)
        listed = re.findall(r"\| ([\d,]+) \|$", (ROOT / "docs" / "limits.md").read_text(), re.M)
        self.assertCountEqual(listed, [f"{int(n) << int(shift or 0):,}" for n, shift in limits])


class Help(ShellTest):
    def help(self, subject: str = "") -> str:
        return self.answers("-e", f"help {subject}")[0]["text"]

    def names(self) -> list[str]:
        groups = self.help().partition("\n\n")[0].splitlines()
        return [name for group in groups for name in group.partition("  ")[2].split()]

    def test_every_example_runs(self) -> None:
        names = self.names()
        self.assertIn("var", names)
        pages = self.answers(*commands(*(f"help {name}" for name in names)))
        for name, page in zip(names, pages):
            example = [line.strip() for line in page["text"].partition("Example\n")[2].splitlines()]
            with self.subTest(command=name):
                self.assertIn(name, [line.split()[0] for line in example])
                if name in ("edit", "recover"):
                    continue  # These need a terminal, where test_prompt runs them.
                done = self.momenta(*commands(*example))
                self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_every_command_is_in_the_manual(self) -> None:
        manual = "".join(page.read_text("utf-8") for page in PAGES)
        self.assertEqual([n for n in self.names() if not re.search(rf"`{n}\b", manual)], [])

    def test_the_loop_of_the_language_topic_runs(self) -> None:
        listing = self.help("language").partition("\n\n")[0].splitlines()[1:]
        loop = "\n".join(line[2:] for line in listing)
        answer = self.answers(*commands(loop, "after mean steps with p = 1/2"))[-1]
        self.assertEqual(answer["value"], "9")

    def test_distributions_show_their_definitions(self) -> None:
        self.assertIn("normal(mean, variance)", self.help("distributions"))
        self.assertIn("mgf t = rate/(rate - t)", self.help("Exponential"))
        own = self.answers(*commands("dist normal(a, b) = a [b] 0", "help normal"))[-1]["text"]
        self.assertIn("a [b] 0", own)
        self.assertNotIn("mgf", own)

    def test_an_unknown_subject_gets_the_nearest(self) -> None:
        self.assertIn("'cumulant'", self.answers("-e", "help cumulnat", status=1)[0]["error"])

    def test_help_fits_a_narrow_terminal(self) -> None:
        terminal = self.terminal(columns=60)
        for subject in ("", "language", "queries", "step", "triangular"):
            lines = terminal.enter(f"help {subject}").splitlines()
            self.assertLessEqual(max(map(len, lines)), 60, subject)


class Tour(ShellTest):
    def test_only_its_deliberate_slip_fails(self) -> None:
        tour = re.findall(r"^> (.*)", (ROOT / "stdlib" / "tutorial.txt").read_text(), re.M)
        answers = self.answers(*commands(*tour), status=1)
        self.assertEqual([a for a in answers if not a["ok"]], [])
        self.assertEqual([a["holds"] for a in answers if "holds" in a], [False, True])
