"""What `make install` leaves works away from the sources."""

import json
import os
import re
import subprocess
from pathlib import Path

from harness import MOMENTA, ROOT, ShellTest, commands


class Install(ShellTest):
    def make(self, target):
        env = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
        call = ["make", "-s", "-C", Path(MOMENTA).parent, target, f"DESTDIR={self.folder}/stage"]
        done = subprocess.run(call, env=env, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        return {path.name: path for path in (self.folder / "stage").rglob("*") if path.is_file()}

    def test_installs_everything_and_uninstalls_it(self):
        files = self.make("install")
        wanted = {"momenta", "momenta.1", "distributions.prob", "tutorial.txt", "coupon.prob"}
        self.assertLessEqual(wanted, set(files))
        self.assertTrue(list(self.folder.glob("stage/**/bash-completion/completions/momenta")))
        self.assertEqual(self.make("uninstall"), {})

    def test_reads_the_installed_library_through_a_link(self):
        # An example that only the installed library has shows which one is read.
        loops = self.make("install")["coupon.prob"].parent
        (loops / "only_here.prob").write_text("x := 0\nwhile true:\n  x := x + uniform(0, 4)\n")
        (self.home / "m").symlink_to(next(self.folder.glob("stage/**/bin/momenta")))
        call = [self.home / "m", "--json", *commands("load only_here", "mean x")]
        output = subprocess.check_output(call, cwd="/", env=self.env, stdin=subprocess.DEVNULL)
        self.assertEqual(json.loads(output.splitlines()[-1])["formula"], "2*n")

    def test_the_manuals_c_program_builds_with_pkg_config(self):
        files = self.make("install")
        if "momenta.pc" not in files:
            self.skipTest("libmomenta is not built")
        code = re.search(r"```c\n(.*?)```", (ROOT / "docs/library.md").read_text(), re.S)[1]
        source, folder = self.write("walk.c", code), files["libmomenta.a"].parent
        moved = [f"--define-variable=libdir={folder}"]
        moved += [f"--define-variable=includedir={files['momenta.h'].parent}"]
        call = ["pkg-config", *moved, "--cflags", "--libs", files["momenta.pc"]]
        flags = subprocess.check_output(call, text=True).split()
        compiler = os.environ.get("CC", "cc").split()
        subprocess.check_call([*compiler, "-Wall", "-Werror", source, *flags], cwd=self.folder)
        env = self.env | {"LD_LIBRARY_PATH": str(folder)}
        output = subprocess.check_output([self.folder / "a.out"], cwd="/", env=env)
        self.assertEqual(json.loads(output)["formula"], "2*n")
