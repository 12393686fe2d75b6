"""A scenario whose terms all have tags gives the same trades over FIX."""

from collections import Counter
from decimal import Decimal

import pytest

from gateway.fix.harness import NYSE_NEEDS
from gateway.test_cases import CASES, perform
from nmsim.fix.dialects.cboe import CBOE
from nmsim.fix.dialects.nyse import NYSE
from nmsim.scenario.file import load_scenario
from nmsim.scenario.player import play

TARGETS = {"BZX": "BATS", "NYSE": "XNYS"}
PREVENTION = {"newest": "N", "oldest": "O", "both": "B", "smallest": "S", "decrement": "D"}


class NoTag(Exception):
    pass


def tags_of(order, symbol):
    """Picks each tag's value that says the most of what is left to say."""
    words = {key: True if value == "true" else value for key, value in order.items()}
    words = {key: value for key, value in words.items() if value != "false"}
    venue, dialect = words.pop("venue"), NYSE if order["venue"] == "NYSE" else CBOE
    tags = {115: words.pop("mpid", None), 50: None, 11: words.pop("id")}
    tags[55] = words.pop("symbol", symbol)
    for key, plain in (("tif", "day"), ("type", "limit"), ("slide", "single")):
        words = {k: v for k, v in words.items() if (k, v) != (key, plain)}
    type, sign = words.get("type", "limit"), 1 if words["side"] == "buy" else -1
    tags |= {40: 2 if type in ("limit", "market") else "P", 59: 0}
    if venue != "ROUTER":
        words.setdefault("route", False)
    if dialect is NYSE:
        tags |= NYSE_NEEDS | {114: "N"}
        if words.get("participant") == "DMM":
            tags[50] = words.pop("participant")
    else:
        if type == "primary_peg":
            words.setdefault("hidden", False)
        if type == "primary_peg" and not words["hidden"]:
            tags[18] = "R"
            del words["type"]
        if "offset" in words:
            tags[211] = sign * Decimal(str(words.pop("offset")))
        if "discretion" in words:
            tags[9622] = abs(Decimal(str(words.pop("discretion"))) - Decimal(str(words["price"])))
        if "stp" in words:
            tags[7928] = PREVENTION[words.pop("stp").removeprefix("cancel_")] + "M"
        if "max_remove_pct" in words and words["route"] is False:
            tags[9303] = "Q"
            del words["route"]
    for number, tag in dialect.terms.items():
        fitting = [
            (len(value.words), code)
            for code, value in tag.values.items()
            if value.words
            and value.words.items() <= words.items()
            and code not in "34" * (number == 40)
        ]
        if tag.term in words:
            tags[number] = words.pop(tag.term)
        elif fitting:
            tags[number] = max(fitting, key=lambda each: each[0])[1]
            for key in tag.values[tags[number]].words:
                del words[key]
    if words:
        raise NoTag(", ".join(words))
    return tags


def flattened(steps):
    for step in steps:
        yield from flattened(step["together"]) if "together" in step else [step]


@pytest.mark.parametrize("path", CASES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_case_gives_the_same_trades(serve, log_on, path):
    scenario = load_scenario(path)
    steps, symbol = scenario.file.data["steps"], scenario.symbols[0].name
    orders = [step["order"] for step in flattened(steps) if "order" in step]
    try:
        tags = {str(each["id"]): tags_of(each, symbol) for each in orders}
    except NoTag as terms:
        pytest.skip(f"no tag for {terms}")
    expected = Counter(
        (each.order, each.last_qty, each.last_price)
        for each in play(scenario).market._stepper.since(0).reports
        if each.event == "fill" and not each.parent and each.order in tags
    )
    market = serve(scenario.symbols, cluster=scenario.cluster, start=scenario.start, fix_port=0)
    client, peers, owners, names, heard = market.client(), {}, {}, {}, []
    for number, step in enumerate(steps):
        ((verb, words),) = step.items()
        id = str(words.get("id") if isinstance(words, dict) else words)
        if verb == "order":
            venue = TARGETS.get(words["venue"], words["venue"])
            owners[id] = peer = peers[venue] = peers.get(venue) or log_on(market, venue)
            names[id] = id
            heard += peer.ask("D", tags[id])
        elif verb == "cancel" and id in owners:
            heard += owners[id].ask("F", {11: f"{id}#{number}", 41: names[id]})
        elif verb == "replace" and id in owners:
            changed = tags[id] | {38: words.get("qty", tags[id][38])}
            changed |= {44: words["price"]} if "price" in words else {}
            answers = owners[id].ask("G", changed | {11: f"{id}#{number}", 41: names[id]})
            if any(each.get(150) == "5" for each in answers):
                tags[id], names[id] = changed, f"{id}#{number}"
            heard += answers
        else:
            # Separate sessions cannot send at one instant, so `together` goes by gRPC.
            perform(client, step)
    heard += [each for peer in peers.values() for each in peer.drain()]
    assert [each for each in heard if each[35] in "3j"] == []
    fills = Counter(
        (each[11].partition("#")[0], int(each[32]), Decimal(each[31]))
        for each in heard
        if each.get(150) in ("1", "2")
    )
    last = client.cancel("the end")[0].number
    for report in client.reports():
        if report.number == last:
            break
        if report.event == "fill" and report.order in tags:
            fills[report.order, report.last_qty, report.last_price] += 1
    assert fills == expected
