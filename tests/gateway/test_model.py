import pyarrow.parquet as pq

from gateway.harness import command
from nmsim.audit import audit


def test_a_served_model_goes_on_after_a_restart(spawn, tmp_path):
    journal = tmp_path / "journal"
    server = spawn("--simulate", "--model", "small", "--journal", journal, "--speed", 0)
    client = server.client(team="red")
    client.wait("10m")
    client.order("a", "ROUTER", "buy", 20_000, "13.00", tif="ioc")
    client.wait("1m")
    before = client.snapshot().nbbo, client.orders(all=True)
    assert before[1]["a"].filled > 1_000

    server.restart()
    assert (client.snapshot().nbbo, client.orders(all=True)) == before
    client.wait("5s")
    assert abs(client.snapshot().nbbo.bid - before[0].bid) < 0.05
    client.wait("24h")
    assert client.snapshot().nbbo.bid

    assert command("replay", journal, "--out", tmp_path / "run").returncode == 0
    assert audit(tmp_path / "run").clean
    rows = pq.read_table(tmp_path / "run" / "orders").to_pylist()
    last = {row["order"]: row for row in rows if row["status"]}
    restart = next(row["time"] for row in rows if row["order"].count("-") == 2)
    earlier = [row for id, row in last.items() if id.startswith("sim:SMALL-")]
    assert earlier and all(row["status"] != "open" and row["time"] < restart for row in earlier)
