"""Writes a session's events, as they come or afterwards, into a run folder."""

from __future__ import annotations

import time
from collections.abc import Iterable
from typing import Any

from nmsim.session import Session
from nmsim.tables.folder import RunFolder, describe_run
from nmsim.tables.writer import TableWriter, combine
from nmsim_core.events import Event


def save(
    kind: str,
    session: Session,
    history: Iterable[tuple[int, list[Event]]],
    folder: RunFolder,
    began: float,
) -> dict[str, Any]:
    folder.clear()
    securities = session.clerk.securities
    writer = TableWriter(folder, 0, session.cluster.names())
    for symbol, events in history:
        writer.add(securities[symbol].name, events)
    digest = combine(writer.close())
    summary = describe_run(
        kind,
        session.cluster,
        securities,
        session.relinks,
        input_events=session.inputs,
        digest=digest,
        seconds=round(time.perf_counter() - began, 3),
        rows=writer.rows,
    )
    folder.finish(summary)
    return summary
