"""The hours that the measures count: the calendar's, less halts, as far as the run covers them."""

from __future__ import annotations

import datetime
from bisect import bisect_right
from collections.abc import Iterator
from copy import copy

import pyarrow as pa
import pyarrow.compute as pc

from nmsim.inputs.errors import InputError
from nmsim.report.rows import records
from nmsim.tables.layout import Layout
from nmsim.tables.reading import Run
from nmsim.tables.units import FOREVER, HOUR, MINUTE, date, instant, time_of_day, trading_hours

_STOPS = ("halted", "paused")
_STATES = (*_STOPS, "open", "closed", "pre_open")
_USUAL_HOURS = (9 * HOUR + 30 * MINUTE, 16 * HOUR)


def last_moments(run: Run) -> dict[datetime.date, int]:
    """For each day, the time of the run's last row. Nothing is known of the market after it."""
    last: dict[datetime.date, int] = {}
    for table in ("quotes", "trades", "status", "orders"):
        for piece in run.scan(table, ["time"]):
            times = piece["time"].cast(pa.int64())
            while len(times):
                latest = pc.max(times).as_py()
                day = date(latest)
                last[day] = max(last.get(day, 0), latest)
                times = times.filter(pc.less(times, instant(str(day))))
    return last


def hours_of(
    run: Run, layout: Layout, symbol: str, last: dict[datetime.date, int]
) -> tuple[Hours, Hours]:
    """Those in which trades count, and those in which the quotes are known.

    A replay's clock runs on to the close, however early its input ends.
    """
    if "input_ends" not in run.summary:
        hours = Hours(run, layout, symbol, last)
        return hours, hours
    try:
        ends = {date(end): end for end in map(instant, run.summary["input_ends"][symbol])}
    except (KeyError, TypeError, ValueError, AttributeError):
        raise InputError(f"{run.name}/summary.json is damaged: input_ends is wrong") from None
    days = {*last, *ends}
    return (
        Hours(run, layout, symbol, {day: max(last.get(day, 0), ends.get(day, 0)) for day in days}),
        Hours(run, layout, symbol, {day: ends.get(day, 0) for day in days}),
    )


class Hours:
    def __init__(
        self, run: Run, layout: Layout, symbol: str, last: dict[datetime.date, int]
    ) -> None:
        halts = list(_halts(run, symbol))
        self._spans: list[tuple[int, int]] = []
        self._midnights = [instant(str(day)) for day in sorted(last)]
        for day in sorted(last):
            opens, closes = _session(run, day, day == min(last))
            start = max(opens, layout.start(day))
            # One more nanosecond keeps the run's last row inside.
            end = min(closes, last[day] + 1)
            for since, until in halts:
                if since < end and until > start:
                    if start < since:
                        self._spans.append((start, since))
                    start = until
            if start < end:
                self._spans.append((start, end))
        self._starts = [start for start, _ in self._spans]

    def between(self, since: int, until: int) -> Hours:
        """Only between those times of day."""
        part, spans = copy(self), []
        for start, end in self._spans:
            midnight = start - time_of_day(start)
            spans.append((max(start, midnight + since), min(end, midnight + until)))
        part._spans = [(start, end) for start, end in spans if start < end]
        part._starts = [start for start, _ in part._spans]
        return part

    def __contains__(self, time: int) -> bool:
        place = bisect_right(self._starts, time)
        return place > 0 and time < self._spans[place - 1][1]

    def day(self, time: int) -> int:
        """A number that the times of one day share."""
        return bisect_right(self._midnights, time)

    def counted(self, since: int, until: int) -> int:
        return sum(end - start for start, end in self.parts(since, until))

    def parts(self, since: int, until: int) -> Iterator[tuple[int, int]]:
        """Those that count, on the first day only: a quote does not last overnight."""
        day = self.day(since)
        for place in range(max(bisect_right(self._starts, since) - 1, 0), len(self._spans)):
            start, end = self._spans[place]
            if start >= until or self.day(start) > day:
                break
            if max(start, since) < min(end, until):
                yield max(start, since), min(end, until)


def _session(run: Run, day: datetime.date, first: bool) -> tuple[int, int]:
    """When that day opens and closes. Only a replay keeps to the calendar on its first day."""
    noon = instant(f"{day} 12:00")
    hours = _USUAL_HOURS if run.first_release else trading_hours(noon)
    opens, closes = hours or (_USUAL_HOURS if first and run.layout.kind != "replay" else (0, 0))
    midnight = noon - 12 * HOUR
    return midnight + opens, midnight + closes


def _halts(run: Run, symbol: str) -> Iterator[tuple[int, int]]:
    since = None
    for time, node, kind in records(run, "status", symbol, ("time", "node", "kind")):
        if node != "SIP" or kind not in _STATES:
            continue
        if kind in _STOPS:
            since = since or time
        elif since:
            yield since, time
            since = None
    if since:
        yield since, FOREVER
