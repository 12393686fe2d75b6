"""The pytest plugin, as it is found by its entry point in another project."""

import subprocess
import sys

SCENARIO = """\
symbol: ABC
steps:
  - order: {id: a, venue: BZX, side: buy, qty: 100, price: 10.00}
  - expect: {orders: {a: {status: STATUS}}}
"""


def test_the_fixtures(pytester):
    pytester.makepyfile(
        """
        import asyncio

        import pytest
        from nmsim.client import AsyncClient

        pytestmark = pytest.mark.nmsim("ABC", start="11:00")

        @pytest.mark.nmsim(group="G3")
        def test_both_follow_the_markers(nmsim_market, nmsim_client):
            embedded = nmsim_market.order("a", "BZX", "buy", 100, "10.01").order
            (served,) = nmsim_client.order("a", "BZX", "buy", 100, "10.01")
            assert embedded.status == served.status == "rejected"
            assert nmsim_client.clock().time == nmsim_market.time > "11"

        @pytest.mark.parametrize("turn", range(3))
        def test_each_has_a_new_market(nmsim_address, turn):
            async def trade():
                async with AsyncClient(nmsim_address) as client:
                    return await client.order("a", "BZX", "buy", 100 + turn, "10.01")

            assert nmsim_address.startswith("127.0.0.1:")
            assert asyncio.run(trade())[0].event == "accepted"

        @pytest.mark.nmsim(grup="G3")
        def test_a_misspelt_argument(nmsim_market): ...

        @pytest.mark.nmsim(group="G4")
        def test_a_bad_argument(nmsim_client): ...
        """
    )
    result = pytester.runpytest_subprocess("--strict-markers", "-W", "error", "-rA")
    result.assert_outcomes(passed=4, errors=2)
    result.stdout.fnmatch_lines(["pytest.mark.nmsim: *'grup'", "pytest.mark.nmsim: group: *'G4'*"])
    result.stdout.no_fnmatch_line("*Traceback*")


def test_scenarios_are_collected(pytester):
    for name, status in (("good.nmsim", "open"), ("wrong.nmsim", "filled"), ("other", "filled")):
        (pytester.path / f"{name}.yaml").write_text(SCENARIO.replace("STATUS", status))
    (pytester.path / "bad.nmsim.yaml").write_text(SCENARIO.replace("BZX", "BZZ"))
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=1, failed=2)
    result.stdout.fnmatch_lines(
        [
            "*bad.nmsim.yaml:3: venue: unknown venue 'BZZ'*",
            "*wrong.nmsim.yaml:4: orders.a",
            "  expected: {status: filled}",
            "  actual:   {status: open}",
            "  events that led there:",
        ]
    )
    result.stdout.no_fnmatch_line("*.py:*")


def test_it_imports_nothing_heavy():
    heavy = "{'ray', 'grpc', 'pyarrow', 'rich', 'google.protobuf'}"
    code = f"import sys, nmsim.pytest_plugin; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
