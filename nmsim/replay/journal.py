"""A server's journal, played again into tables."""

from __future__ import annotations

import itertools
import time
from typing import Any

from nmsim.errors import InputError
from nmsim.gateway.broker import Broker
from nmsim.gateway.journal import Reader
from nmsim.runtime.embedded import Embedded
from nmsim.tables.folder import RunFolder
from nmsim.tables.history import Recorder


def replay_journal(path: str, folder: RunFolder, force: bool) -> dict[str, Any]:
    """It only reads, so the server may still be running; a torn tail is left out."""
    began = time.perf_counter()
    folder.check_free(force)
    with open(path, "rb") as file:
        reader = Reader(path, file)
        if reader.setup is None:
            raise InputError(f"{path}: the journal is empty")
        with folder.preparing():
            entries = sum(
                1 for _ in reader.entries()
            )  # damage is found before anything is replaced
        file.seek(0)
        broker = Broker(reader.setup, Embedded(reader.setup.cluster))
        recorder = Recorder(broker.session, folder, began)
        broker.listeners.append(recorder.add)
        broker.recover(itertools.islice(Reader(path, file).entries(), entries))
    broker.session.settle()
    return recorder.finish("journal")
