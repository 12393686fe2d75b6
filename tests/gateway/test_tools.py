"""`nmsim protos`, the generated code, `nmsim watch`, the examples and the benchmark."""

import importlib
import os
import pty
import re
import select
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from google.protobuf.descriptor_pb2 import FileDescriptorProto, FileDescriptorSet

from gateway.harness import NMSIM, PATIENCE, command, npm_install

ROOT = Path(__file__).parents[2]
PROTOS = sorted((ROOT / "protos").rglob("*.proto"))


def test_the_protos_that_are_written_out_are_current(tmp_path):
    assert command("protos", tmp_path).returncode == 0
    assert {path.relative_to(tmp_path): path.read_text() for path in tmp_path.rglob("*.*")} == {
        path.relative_to(ROOT / "protos"): path.read_text() for path in PROTOS
    }, "run `make protos`"
    result = command("protos", PROTOS[0] / "below")
    assert result.returncode == 2 and "Not a directory" in result.stderr


def test_the_generated_code_is_current(tmp_path):
    protoc = [sys.executable, "-m", "grpc_tools.protoc", f"-I{ROOT / 'protos'}"]
    subprocess.run([*protoc, f"-o{tmp_path / 'set'}", *PROTOS], check=True)
    files = FileDescriptorSet.FromString((tmp_path / "set").read_bytes()).file
    assert len(files) == len(PROTOS) > 0
    for file in files:
        name = file.name.removesuffix(".proto").replace("/", ".")
        generated = importlib.import_module(f"{name}_pb2").DESCRIPTOR.serialized_pb
        for message in file.message_type:
            for field in (
                field for each in (message, *message.nested_type) for field in each.field
            ):
                field.ClearField("json_name")  # which generated code leaves out
        assert FileDescriptorProto.FromString(generated) == file, "run `make protos`"
        stubs = Path(importlib.import_module(f"{name}_pb2_grpc").__file__).read_text()
        for service in file.service:
            assert all(f".{service.name}/{method.name}'" in stubs for method in service.method)


@pytest.mark.parametrize(
    ("terminal", "sights"),
    [
        (False, ["ABC quote NASDAQ 100 at 10.00 x", "ABC trade BZX 300 at 10.03", "ABC halted"]),
        (True, ["NBBO", "NASDAQ", "10.05", "300", "10.03", "halted, bands"]),
    ],
)
def test_watch(serve, tmp_path, terminal, sights):
    token = "a-token-for-the-tests"
    (tmp_path / "tokens").write_text(f"teams: {{red: {{token: {token}, control: true}}}}")
    server = serve({"name": "ABC", "prev_close": "10"}, tokens=str(tmp_path / "tokens"))
    client, shown = server.client(token=token), bytearray()
    ours, theirs = pty.openpty() if terminal else os.pipe()

    def see(words):
        for _ in range(1000):
            if words.encode() in shown:
                return
            assert select.select([ours], [], [], PATIENCE)[0], shown
            shown.extend(os.read(ours, 65536))
        pytest.fail(f"{words!r} is not in {shown[-2000:]}")

    watch = [*NMSIM, "watch", "abc", "--address", server.address]
    environment = os.environ | {"NMSIM_TOKEN": token, "TERM": "xterm", "LINES": "30"}
    with subprocess.Popen(watch, stdout=theirs, env=environment) as process:
        os.close(theirs)
        try:
            see("open, bands 9.00 to 11.00")
            client.quote("NASDAQ", "10.00", "10.05")
            for side in ("buy", "sell"):
                client.order(side, "BZX", side, 300, "10.03")
            client.halt()
            for sight in sights:
                see(sight)
        finally:
            process.send_signal(signal.SIGTERM)
    os.close(ours)
    assert process.returncode == 0 and (b"\x1b" in shown) == terminal


def test_watch_says_what_is_wrong(server):
    result = command("watch", "NONE", "--address", server.address)
    assert (result.returncode, result.stderr) == (
        2,
        "nmsim: symbol: unknown symbol 'NONE'; use ABC\n",
    )
    server.stop()
    result = command("watch", "ABC", "--address", server.address)
    assert result.returncode == 2
    assert result.stderr.startswith(f"nmsim: no server at {server.address}")


def test_the_sweep_example_trades(serve):
    server = serve({"name": "ABC", "group": "G3"})
    server.client().quote("NASDAQ", "10.00", "10.05")
    server.client().order("offer", "BZX", "sell", 300, "10.10")
    example = [sys.executable, ROOT / "examples" / "sweep_client.py", server.address]
    assert "(filled, 400 of 400)" in subprocess.check_output(example, text=True, timeout=PATIENCE)


def test_the_guide_runs(pytester):
    guide = (ROOT / "docs" / "clients.md").read_text()
    blocks = re.findall(r"```python\n(# (\w+)\.py\n.*?)```", guide, re.DOTALL)
    pytester.makepyfile(**{name: code for code, name in blocks})
    pytester.runpytest_subprocess().assert_outcomes(passed=1)


def test_the_benchmark_runs():
    benchmark = [sys.executable, ROOT / "benchmarks" / "gateway.py", "--runtime", "embedded"]
    table = subprocess.check_output([*benchmark, "--seconds", "0.05"], text=True, timeout=PATIENCE)
    names = [line[:20].strip() for line in table.splitlines()[2:]]
    assert names[:3] == names[4:] == ["bare echo", "embedded", "embedded, journal"]


@pytest.mark.skipif(not shutil.which("npm"), reason="needs Node.js and npm")
def test_the_node_example_trades(serve, tmp_path):
    folder = tmp_path / "node"
    shutil.copytree(ROOT / "examples" / "node", folder, ignore=lambda *_: ["node_modules"])
    npm_install(folder)
    command("protos", folder / "protos")
    server = serve({"name": "ABC", "group": "G3"})
    maker = server.client(team="maker")
    maker.order("offer", "BZX", "sell", 300, "10.05")
    shown = subprocess.check_output(
        ["node", "trade.js", server.address], cwd=folder, text=True, timeout=PATIENCE
    )
    assert "EVENT_FILL 100 at 10.05 on BZX" in shown and "position in ABC: 100" in shown
    assert maker.orders()["offer"].leaves == 200
