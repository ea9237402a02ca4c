"""The Jupyter kernel, through Jupyter's own client and test suite."""

import json
import os
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from harness import ENDLESS, HARD, MOMENTA, PATIENCE, ROOT, WALK, ShellTest, busy_worker, needs_proc

KERNEL = Path(MOMENTA).with_name("momenta-kernel")
try:
    import jupyter_kernel_test
    import zmq
    from jupyter_client.manager import start_new_kernel

    Suite = jupyter_kernel_test.KernelTests
except ImportError:
    jupyter_kernel_test, Suite = None, unittest.TestCase
needs_kernel = unittest.skipUnless(
    KERNEL.exists() and jupyter_kernel_test, "needs the kernel and jupyter_kernel_test"
)


def setUpModule():
    folder = tempfile.TemporaryDirectory()
    unittest.addModuleCleanup(folder.cleanup)
    os.environ["JUPYTER_DATA_DIR"] = folder.name
    if KERNEL.exists():
        subprocess.check_output([MOMENTA, "--install-kernel"])


@needs_kernel
class Conformance(Suite):
    kernel_name = language_name = "momenta"
    file_extension = ".prob"
    completion_samples = [{"text": "simul", "matches": {"simulate"}}]
    complete_code_samples = ["mean x", "x := 1", WALK]
    incomplete_code_samples = ["while true:", "while true:\n  x += 1", "x := (1 +"]
    code_generate_error = "mean nobody"
    code_execute_result = [{"code": WALK + "mean x at 2", "result": "E[x] = 6"}]
    code_display_data = [{"code": WALK + "mean x\nvar x", "mime": "text/latex"}]
    code_inspect_sample = "derive"
    # The kernel has no streams of its own, no pager, no history, and never clears its output.
    test_execute_stdout = test_execute_stderr = test_pager = test_history = None
    test_clear_output = None


del Suite


@needs_kernel
class Cells(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.manager, cls.client = start_new_kernel(kernel_name="momenta")
        cls.addClassCleanup(cls.manager.shutdown_kernel)
        cls.addClassCleanup(cls.client.stop_channels)

    def setUp(self):
        self.run_cell("reset")

    def collect(self, request):
        """The reply's content, and the displays."""
        displays = []
        while True:
            message = self.client.get_iopub_msg(timeout=PATIENCE)
            if message["parent_header"].get("msg_id") != request:
                continue
            if message["content"].get("execution_state") == "idle":
                break
            displays += [message["content"]["data"]] if "data" in message["content"] else []
        reply = self.client.get_shell_msg(timeout=PATIENCE)
        self.assertEqual(reply["parent_header"]["msg_id"], request)
        return reply["content"], displays

    def run_cell(self, code):
        reply, displays = self.collect(self.client.execute(code))
        self.assertEqual(reply["status"], "ok", reply)
        return displays

    def text(self, code):
        return self.run_cell(code)[-1]["text/plain"]

    def test_the_example_notebook_runs_and_has_every_kind_of_display(self):
        notebook = json.loads((ROOT / "stdlib/tour.ipynb").read_text())
        cells = ["".join(c["source"]) for c in notebook["cells"] if c["cell_type"] == "code"]
        displays = [display for cell in cells for display in self.run_cell(cell)]
        kinds = {kind for display in displays for kind in display}
        self.assertEqual(kinds, {"text/plain", "text/latex", "text/html", "image/svg+xml"})
        self.assertTrue(all(display["text/plain"] for display in displays))
        self.assertIn("= 30", "".join(display["text/plain"] for display in displays))

    def test_running_a_cell_again_replaces_its_loop(self):
        for header in "while true", "for i in 1..n", "repeat 5", "while true":
            for start in "x := 0\n", "":
                self.run_cell(f"{start}{header}:\n    x += 2")
                self.assertRegex(self.text("mean x at 5"), r"= 10$")

    def test_running_a_cell_again_keeps_its_settings(self):
        for _ in range(2):
            cell = "set a = 3\nx := 0\nwhile true:\n    x += a\nmean x at 2"
            self.assertRegex(self.text(cell), r"= 6$")

    def test_markup_is_well_formed(self):
        self.run_cell("x := 0\nwhile true:\n    x := 1 [1/2] 0")
        html = self.run_cell("table P[x < 1 && x > -1], 0..2")[0]["text/html"]
        self.assertIn("x < 1", "".join(ElementTree.fromstring(html).itertext()))
        svg = self.run_cell("plot P[x < 1], 0..2")[0]["image/svg+xml"]
        self.assertIn("x < 1", "".join(ElementTree.fromstring(svg).itertext()))

    def test_an_error_aborts_the_cells_queued_behind_it(self):
        self.run_cell(HARD)
        first, second = self.client.execute(ENDLESS), self.client.execute("reset")
        busy_worker(self.manager.provisioner.pid)
        self.manager.interrupt_kernel()
        self.assertIn("interrupted", self.collect(first)[0]["evalue"])
        self.assertEqual(self.collect(second)[0]["status"], "aborted")
        self.assertIn("normal(a, b)", self.text("show"))

    @needs_proc
    def test_a_crash_loses_no_definition_and_the_heart_beats_meanwhile(self):
        self.run_cell(HARD)
        request = self.client.execute(ENDLESS)
        worker = busy_worker(self.manager.provisioner.pid)
        with self.socket(zmq.REQ, self.manager.hb_port) as heart:
            heart.send(b"ping")
            self.assertEqual(heart.recv(), b"ping")
        os.kill(worker, signal.SIGKILL)
        self.assertIn("killed", self.collect(request)[0]["evalue"])
        self.assertIn("normal(a, b)", self.text("show"))

    def test_completion_and_inspection_count_characters(self):
        self.run_cell("λ_total := 0")
        reply = self.collect(self.client.complete("# é\nmean λ_t + 1", 12))[0]
        found = reply["matches"], reply["cursor_start"], reply["cursor_end"]
        self.assertEqual(found, (["λ_total"], 9, 12))
        reply = self.collect(self.client.inspect("mean λ_total", 7))[0]
        self.assertIn("variable", reply["data"]["text/plain"])
        self.assertFalse(self.collect(self.client.inspect("nobody", 99))[0]["found"])

    def socket(self, kind, port):
        socket = zmq.Context.instance().socket(kind)
        socket.linger, socket.rcvtimeo = 0, PATIENCE * 1000
        socket.connect(f"tcp://{self.manager.ip}:{port}")
        return socket

    def test_forged_replayed_and_malformed_messages_are_dropped(self):
        session = self.client.session

        def frames(code):
            return session.serialize(session.msg("execute_request", {"code": code}))

        def signed(*parts):
            return [b"<IDS|MSG>", session.sign(parts), *parts]

        self.run_cell("x := 0\nwhile true:\n    x += 1")
        good, forged, last = frames("x := x + 10"), frames("reset"), frames("")
        header = frames("")[2]
        bad = [
            [*forged[:1], b"0" * 64, *forged[2:]],
            [*forged[:1], b"", *forged[2:]],
            forged[:-1],
            forged[1:],
            [b""],
            signed(b"{", b"{}", b"{}", b"{}"),
            signed(header, b"{}", b"{}", b"[]"),
            signed(header, b"{}", b"{}", b'{"code": 5}'),
        ]
        with self.socket(zmq.DEALER, self.manager.shell_port) as shell:
            for message in good, good, *bad, last:
                shell.send_multipart(message)
            parents = [json.loads(shell.recv_multipart()[3]) for _ in range(2)]
        self.assertEqual(parents, [json.loads(good[2]), json.loads(last[2])])
        self.assertRegex(self.text("mean x at 1"), r"= 11$")


@needs_kernel
class Starting(ShellTest):
    def test_registers_under_a_prefix(self):
        self.assertEqual(self.momenta("--install-kernel", "--prefix", "p").returncode, 0)
        path = self.folder / "p/share/jupyter/kernels/momenta/kernel.json"
        self.assertTrue(KERNEL.samefile(json.loads(path.read_text())["argv"][0]))
        self.assertEqual(self.momenta("--prefix", "p").returncode, 2)

    def test_a_connection_file_has_no_defaults(self):
        names = "shell_port", "control_port", "stdin_port", "iopub_port", "hb_port"
        whole = {"transport": "ipc", "ip": str(self.home / "k"), "key": "secret"}
        whole |= {name: number for number, name in enumerate(names, 1)}
        for missing in whole:
            path = self.write("c.json", json.dumps({k: whole[k] for k in whole if k != missing}))
            done = subprocess.run([KERNEL, path], capture_output=True, text=True, timeout=PATIENCE)
            self.assertEqual(done.returncode, 1)
            self.assertIn(missing, done.stderr)
            self.assertEqual(list(self.home.iterdir()), [])

    def test_shuts_down_in_the_middle_of_a_computation(self):
        manager, client = start_new_kernel(kernel_name="momenta")
        self.addCleanup(manager.shutdown_kernel, now=True)
        self.addCleanup(client.stop_channels)
        client.execute(HARD + ENDLESS)
        busy_worker(manager.provisioner.pid)
        client.shutdown()
        self.assertEqual(client.get_control_msg(timeout=PATIENCE)["content"]["status"], "ok")
        self.assertEqual(manager.provisioner.process.wait(PATIENCE), 0)
