"""A server's journal, played again into tables."""

from __future__ import annotations

import itertools
import time
from typing import Any

from nmsim.gateway.journal import MODEL_SOURCE, Entry, Reader
from nmsim.gateway.served_market import ROW_KINDS, ServedMarket
from nmsim.gateway.user_router import router_name, served_router
from nmsim.inputs.errors import InputError
from nmsim.routing.router import Router
from nmsim.runtime.embedded import Embedded
from nmsim.tables.folder import RunFolder
from nmsim.tables.run_writer import RunWriter


def replay_journal(
    path: str, folder: RunFolder, force: bool, router: type[Router] = Router
) -> dict[str, Any]:
    """The tables end where the server's clock did, whatever was then still on its way.

    It only reads, so the server may still be running; a torn tail is left out.
    """
    began = time.perf_counter()
    folder.check_free(force)
    with open(path, "rb") as file:
        reader = Reader(path, file)
        if reader.setup is None:
            raise InputError(f"{path}: the journal is empty")
        if router_name(router) != reader.setup.router:
            name = reader.setup.router.partition(" ")[0]
            needed = f"--router with {name}, as its file was then" if name else "no --router"
            raise InputError(f"{path}: to give the same fills, this journal needs {needed}")
        count, end = 0, reader.setup.start
        with folder.preparing():  # damage is found before anything is replaced
            for entry in reader.entries():
                count, end = count + 1, entry[1]
        file.seek(0)
        served = ServedMarket(reader.setup, Embedded(reader.setup.cluster, served_router(router)))
        recorder = RunWriter(served.session, folder, began)
        served.session.listeners.append(recorder.add)
        entries = itertools.islice(Reader(path, file).entries(), count)
        served.recover(entry for entry in entries if not _only_read_ahead(entry, end))
    traders = [team for team in served.teams.values() if team.orders.all]
    # Two teams' accounts, added up, would be nobody's.
    alone = len(traders) == 1 and not reader.setup.source.startswith("simulated")
    facts: dict[str, object] = {} if alone else {"accounts": {}}
    if reader.setup.source.startswith(MODEL_SOURCE):
        facts["model"] = {}  # the journal has its orders, and not the model itself
    return recorder.finish("journal", **facts)


def _only_read_ahead(entry: Entry, end: int) -> bool:
    """Such a row would cause nothing, but would be counted as an input."""
    return entry[0] in (*ROW_KINDS, "print") and entry[3][0] > end
