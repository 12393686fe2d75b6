"""Inputs and run folders on S3, and the secrets in their URIs."""

import gzip
import io
import json
import os
import pickle
import random
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import nmsim as library
from hosts.store import SECRETS, Store, write_credentials
from nmsim.inputs import uris
from nmsim.inputs.errors import InputError, PlacementError
from nmsim.inputs.input_file import InputFile
from nmsim.runtime import tasks
from nmsim.tables.folder import RunFolder
from replay.running import EXAMPLES, Run, busy_day, contents, nmsim

QUOTES = (EXAMPLES / "quotes.csv").read_bytes()
MAKER = f"--strategy={EXAMPLES}/market_maker.py:MarketMaker"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("AWS_")]:
            patch.delenv(name)
        patch.setenv("AWS_EC2_METADATA_DISABLED", "true")
        patch.setenv("HOME", str(home := tmp_path_factory.mktemp("home")))
        write_credentials(home)
        store = Store("127.0.0.1")
        for name, value in store.environment().items():
            patch.setenv(name, value)
        store.put("market/days/a b.csv", QUOTES)
        store.put("market/bad.csv", QUOTES + b"what\n")
        yield store
        store.close()


@pytest.fixture(scope="module")
def digest(tmp_path_factory):
    return Run("replay", EXAMPLES / "quotes.csv", out=tmp_path_factory.mktemp("run")).digest


def told(*words, code=0):
    """What a command prints, which has no secret."""
    result = nmsim(*words)
    assert result.exit_code == code, result.output
    assert not SECRETS.search(result.output.encode()), result.output
    return result.output


def clean(files):
    return files and not any(map(SECRETS.search, files.values()))


@pytest.mark.parametrize("key", ["days/a%20b.csv", "days", "days/", "d*/*.csv"])
def test_a_file_a_folder_and_a_glob(store, digest, key, tmp_path):
    assert digest in told("replay", store.uri(key), "--out", tmp_path)
    [read] = json.loads((tmp_path / "summary.json").read_text())["inputs"]
    assert read["path"].endswith("@market/days/a%20b.csv") and clean(contents(tmp_path))


def test_a_member_of_an_archive(store, digest, tmp_path):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("one.csv", QUOTES)
        archive.writestr("other.csv", b"nonsense")
    store.put("market/both.zip", packed.getvalue())
    for uri in (store.uri("both.zip::one.csv"), store.uri("both.zip") + "::one.csv"):
        assert digest in told("replay", uri, "--out", tmp_path, "--force")


def test_a_run_is_written_replaced_and_read(store, digest, tmp_path):
    out, page = store.uri("run"), tmp_path / "page.html"
    told("replay", store.uri("days"), "--depth=1", f"--out={out}")
    assert "holds a finished run" in told("replay", store.uri("days"), "--out", out, code=2)
    assert digest in told("replay", store.uri("days"), "--out", out, "--force")
    saved = store.contents("market/run")
    assert clean(saved) and not any(name.startswith(("depth", "_nmsim")) for name in saved)
    told("audit", out)
    told("compare", out, out)
    told("report", out, "-o", page)
    assert "with -o" in told("report", out, code=2) and clean(contents(tmp_path))
    assert digest in told("replay", out, "--out", tmp_path / "again")


def test_a_grid(store):
    told("replay", store.uri("days"), MAKER, "--param=size=100,200", "--out", store.uri("grid"))
    saved = store.contents("market/grid")
    assert {"grid.parquet", "run-2/summary.json"} < set(saved) and clean(saved)


def test_an_unfinished_run_holds_no_secret_and_resumes_with_a_new_password(store, monkeypatch):
    def replay(password):
        words = ["replay", store.uri("days"), "--out", store.uri("stopped")]
        # Each in a process of its own would begin so.
        monkeypatch.setattr(uris, "_known", {})
        return nmsim(*(word.replace("Sesame", password) for word in words))

    with monkeypatch.context() as patch:
        patch.setattr(RunFolder, "finish", lambda *_: sys.exit(9))
        assert replay("Sesame").exit_code == 9
    saved = store.contents("market/stopped")
    assert "_nmsim_work/plan.json" in saved and clean(saved)
    assert "resumed" in replay("Barley").stdout


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("replay {bad} --out {tmp}", "@market/bad.csv:"),
        ("replay {absent} --out {tmp}", "no such file"),
        ("replay {days}&token=Sesame --out {tmp}", "Unexpected query parameter"),
        ("replay {denied} --out {tmp}", "ACCESS_DENIED"),
        ("replay {days} --out {denied}", "ACCESS_DENIED"),
        ("replay {days} --orders {absent} --out {tmp}", "absent"),
        ("replay {days} --cluster={absent} --out {tmp}", "absent"),
        ("replay {days} --symbol-file {bad} --out {tmp}", "not a list of symbols"),
        ("replay nosuch://KEYINURI:Sesame@host/day.csv --out {tmp}", "nosuch://"),
        ("replay s3:/KEYINURI:Sesame@market/day.csv --out {tmp}", "s3:/"),
        ("replay s3://hidden-99@market/days --out {tmp}", "give the whole URI"),
        ("inspect --json {bad}", "bad.csv"),
        ("audit {absent}", "is not a run folder"),
        ("audit {days} {absent}", "unexpected extra argument"),
    ],
)
def test_an_error_names_the_cause_and_no_secret(store, words, cause, tmp_path):
    places = {"bad": store.uri("bad.csv"), "absent": store.uri("absent"), "days": store.uri("days")}
    places["denied"] = store.uri("x").replace("@market", "@runs")
    assert cause in told(*(word.format(tmp=tmp_path, **places) for word in words.split()), code=2)


def test_nor_does_python_show_one(store, tmp_path):
    class Idle(library.Strategy):
        def __init__(self, model):
            pass

    days = store.uri("days")
    run = library.backtest(days, Idle, {"model": days}, out=store.uri("python"))
    assert run.audit().clean and run.nbbo.num_rows == 11
    shown = [repr(run), run.folder, run._repr_html_(), json.dumps(run.summary)]
    shown.append(str(library.grid(days, Idle, {"model": [days]}).to_pylist()))
    (tmp_path / "cluster.yaml").write_text(f"symbol_files: ['{store.uri('bad.csv')}']")
    with pytest.raises(InputError, match=r"@market/bad\.csv: not a list") as refused:
        library.backtest(days, cluster=tmp_path / "cluster.yaml")
    shown.append(str(refused.value))
    for option in ("orders", "cluster", "symbol_file"):
        with pytest.raises(InputError) as refused:
            library.backtest(days, **{option: store.uri("bad.csv")})
        shown.append(str(refused.value))
    assert not SECRETS.search(" ".join(shown).encode())


def test_nor_does_a_server_or_its_journal(store, tmp_path):
    words = ["serve", "--port=0", "--runtime=embedded", "--speed=0", f"--journal={tmp_path}"]
    with subprocess.Popen(
        [sys.executable, "-m", "nmsim", *words, "--replay", store.uri("days/a%20b.csv")],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as server:
        try:
            assert server.stdout.readline().startswith(b"listening on 127.0.0.1")
        finally:
            server.terminate()
        assert not SECRETS.search(server.stderr.read())
    assert clean(contents(tmp_path))


def test_private_workers_have_the_credentials_at_home_and_those_in_a_uri(store, tmp_path):
    day = busy_day(tmp_path / "day.csv", 24_000)
    store.put("market/busy.csv", Path(day).read_bytes())
    words = ["replay", store.uri("busy.csv"), "--out=s3://runs/private", "--workers=2"]
    done = subprocess.run([sys.executable, "-m", "nmsim", *words], capture_output=True, text=True)
    assert Run("replay", day, out=tmp_path / "run").digest in done.stdout, done.stderr
    assert os.listdir(Path.home()) == [".aws"] and os.listdir(Path.home() / ".aws")


def test_a_worker_that_is_refused_says_so(store):
    folder = RunFolder(store.uri("x").replace("@market", "@runs"))
    answer = tasks._attempt(folder.has, "summary.json")
    assert isinstance(answer, PlacementError) and "ACCESS_DENIED" in str(answer)


def test_a_packed_file_is_fetched_in_large_pieces(store):
    data = random.Random(1).randbytes(5 << 20)
    store.put("market/noise.gz", gzip.compress(data, 1))
    before = len(store.requests)
    with InputFile(store.uri("noise.gz")) as file:
        assert b"".join(file.blocks()) == data
    assert len(store.requests) - before < 8


@pytest.mark.parametrize(
    ("uri", "name"),
    [
        ("s3://bucket/a@b:c", "s3://bucket/a@b:c"),
        ("hdfs://host:8020/a@b", "hdfs://host:8020/a@b"),
        ("days/what?.csv", "days/what?.csv"),
        ("file:///a:b@c", "file:///a:b@c"),
        ("s3://key:12/a?b@c@bucket/a@b", "s3://hidden@bucket/a@b"),
        ("s3://token@bucket", "s3://hidden@bucket"),
        ("hdfs://me:word@host:8020/a@b", "hdfs://hidden@host:8020/a@b"),
        ("s3://bucket/a?endpoint_override=[::1]:9000", "s3://hidden@bucket/a"),
        ("s3://bucket?endpoint_override=me:word@host", "s3://hidden@bucket"),
        ("s3:///KEY:SECRET@bucket/a", "s3://hidden@bucket/a"),
        ("gs://KEY:1234/SECRET@bucket/a", "gs://hidden@bucket/a"),
        ("file:///a?use_mmap", "file://hidden@/a"),
    ],
)
def test_names(uri, name, monkeypatch):
    monkeypatch.setattr(uris, "_known", {})
    assert uris.concealed(uri) == uris.concealed(name) == name


def test_one_bucket_name_in_two_stores_is_not_confused(store):
    elsewhere = store.uri("days/a%20b.csv").replace("KEYINURI", "ANOTHER")
    names = [uris.concealed(uri) for uri in (store.uri("days/a%20b.csv"), elsewhere)]
    InputFile(names[0]).__exit__()
    for name in (names[1], "s3://market/days/a%20b.csv"):
        with pytest.raises(InputError, match="ACCESS_DENIED"):
            InputFile(name)


def test_access_travels_to_a_worker(store, monkeypatch):
    sent = pickle.dumps(uris.WithAccess(uris.concealed(store.uri("days/a%20b.csv"))))
    monkeypatch.setattr(uris, "_known", {})
    with InputFile(pickle.loads(sent)) as file:
        assert file.read(len(QUOTES)) == QUOTES


@pytest.mark.parametrize(("given", "used"), [(None, "true"), ("false", "false")])
def test_metadata_addresses_are_off_unless_asked_for(given, used, monkeypatch):
    """On a local URI, which asks nobody either way."""
    monkeypatch.setattr(os, "environ", {"AWS_EC2_METADATA_DISABLED": given} if given else {})
    uris.open_uri("file:///")
    assert os.environ["AWS_EC2_METADATA_DISABLED"] == used
