"""What one symbol's day looked like, measured in the same way for a recording and a simulation."""

from __future__ import annotations

import math
import statistics
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from nmsim.inputs.model_file import HALF_HOURS
from nmsim.inputs.venue_codes import OFF_EXCHANGE
from nmsim.report.hours import Hours, hours_of, last_moments
from nmsim.report.measures import stretches, with_ticks
from nmsim.report.tape import Tape
from nmsim.tables.reading import Run
from nmsim.tables.units import DAY, DOLLAR, MINUTE, SECOND, date, time_of_day, trading_hours
from nmsim_core.model.times import CLOSING, OPENING

HALF_HOUR = 30 * MINUTE
SAMPLE = 10 * SECOND
# In samples.
_FIVE_MINUTES = 30
_A_MINUTE = 6
# A market that is so many times wider than usual, as just after the opening, has no useful middle.
_TOO_WIDE = 15
# The price's move after a trade is taken so many trades later, on average.
_TRADES_LATER = 30


def _by_half_hour() -> list[float]:
    return [0.0] * HALF_HOURS


@dataclass
class DayFacts:
    """Regular hours only. Prices are in dollars; counts are totals over all the run's days."""

    days: int = 0
    # The times of day of its first and last quoted moment.
    first: int = 0
    last: int = 0
    # The length of the shortest day's regular hours.
    session: int = 0
    price: float = 0.0
    spread: float = 0.0
    depth: float = 0.0
    locked: float = 0.0
    # Continuous trading: each trade's size, on the exchanges and off them.
    lit_sizes: list[int] = field(default_factory=list)
    dark_sizes: list[int] = field(default_factory=list)
    dark_at_midpoint: int = 0
    shares: Counter[str] = field(default_factory=Counter)
    # By venue, for the opening and the closing auction.
    opening: Counter[str] = field(default_factory=Counter)
    closing: Counter[str] = field(default_factory=Counter)
    # How far the midpoint then moved in the taker's favour, for the average trade on an exchange.
    move_after: float = 0.0
    # Unbroken runs of the midpoint's logarithmic returns, one for each `SAMPLE`.
    returns: list[list[float]] = field(default_factory=list)
    # For each half hour: the seconds quoted, and sums of the others over them.
    seconds: list[float] = field(default_factory=_by_half_hour)
    spread_seconds: list[float] = field(default_factory=_by_half_hour)
    trades: list[float] = field(default_factory=_by_half_hour)
    variance: list[float] = field(default_factory=_by_half_hour)

    def all_variance(self) -> float:
        """By 5-minute returns, of which each moment is in the same number."""
        squares = (each**2 for run in self.returns for each in _sums(run, _FIVE_MINUTES))
        return sum(squares) / _FIVE_MINUTES

    def volatility(self) -> float:
        """The deviation of a 5-minute return."""
        samples = sum(map(len, self.returns))
        return math.sqrt(self.all_variance() * _FIVE_MINUTES / samples) if samples else 0.0

    def autocorrelation(self) -> float | None:
        squares = sum(each**2 for run in self.returns for each in run)
        products = sum(a * b for run in self.returns for a, b in pairwise(run))
        return products / squares if squares else None

    def kurtosis(self) -> float | None:
        squares = [each**2 for run in self.returns for each in run]
        return (
            len(squares) * sum(s * s for s in squares) / sum(squares) ** 2 if any(squares) else None
        )

    def by_venue(self) -> Counter[str]:
        return self.shares + self.opening + self.closing


def facts_of(run: Run, symbol: str, since: int = 0, until: int = DAY) -> DayFacts:
    """Between those times of day."""
    tape, facts = Tape(run, symbol), DayFacts()
    tape.prints = [each for each in tape.prints if since <= time_of_day(each.venue_time) < until]
    hours, quoted = hours_of(run, run.layout, symbol, last_moments(run))
    hours, quoted = hours.between(since, until), quoted.between(since, until)
    spans = _add_quotes(facts, tape, quoted)
    if spans:
        facts.session = min(_session(start) for start, _ in spans)
        facts.first = min(time_of_day(start) for start, _ in spans)
        facts.last = max(time_of_day(end) for _, end in spans)
        _add_returns(facts, tape, quoted, spans)
        _add_trades(facts, tape, hours, quoted)
    return facts


def _session(time: int) -> int:
    opens, closes = trading_hours(time) or (OPENING, CLOSING)
    return closes - opens


def _half_hour(time: int) -> int:
    """A day that closes early has as many, each of them shorter."""
    place = (time_of_day(time) - OPENING) * HALF_HOURS // _session(time)
    return max(0, min(place, HALF_HOURS - 1))


def _half_hour_ends(time: int) -> int:
    since_open = -(-(_half_hour(time) + 1) * _session(time) // HALF_HOURS)
    return time - time_of_day(time) + OPENING + since_open


def _add_quotes(facts: DayFacts, tape: Tape, hours: Hours) -> list[tuple[int, int]]:
    """Gives each day's first and last moment with a market."""
    days: dict[int, tuple[int, int]] = {}
    locked = depth = price = 0.0
    for since, until, nbbo, size in stretches(tape, hours):
        if not (nbbo.bid and nbbo.ask):
            continue
        for start, end in hours.parts(since, until):
            days[hours.day(start)] = days.get(hours.day(start), (start, 0))[0], end
            if nbbo.bid >= nbbo.ask:
                locked += (end - start) / SECOND
                continue
            while start < end:
                stop = min(end, stop) if (stop := _half_hour_ends(start)) > start else end
                seconds, place = (stop - start) / SECOND, _half_hour(start)
                facts.seconds[place] += seconds
                facts.spread_seconds[place] += seconds * (nbbo.ask - nbbo.bid) / DOLLAR
                depth += seconds * size / 2
                price += seconds * (nbbo.ask + nbbo.bid) / 2 / DOLLAR
                start = stop
    if not (total := sum(facts.seconds)):
        return []
    facts.days, facts.locked = len(days), locked / (locked + total)
    facts.spread = sum(facts.spread_seconds) / total
    facts.depth, facts.price = depth / total, price / total
    return list(days.values())


def _midpoint(facts: DayFacts, tape: Tape, time: int) -> float:
    """0 if there is none to trust."""
    nbbo = tape.nbbo_before(time)
    if not (nbbo.bid and nbbo.ask) or nbbo.ask - nbbo.bid > _TOO_WIDE * facts.spread * DOLLAR:
        return 0
    return (nbbo.bid + nbbo.ask) / 2 / DOLLAR


def _add_returns(facts: DayFacts, tape: Tape, hours: Hours, spans: list[tuple[int, int]]) -> None:
    for start, end in spans:
        returns, times, last = [], [], 0.0
        for time in range(start - start % SAMPLE + SAMPLE, end, SAMPLE):
            if time in hours:
                now = _midpoint(facts, tape, time) or last
                if last:
                    returns.append(math.log(now / last))
                    times.append(time)
                last = now
        facts.returns.append(returns)
        for place, minute in enumerate(_sums(returns, _A_MINUTE)):
            middle = times[max(0, min(place - _A_MINUTE // 2, len(times) - 1))]
            facts.variance[_half_hour(middle)] += minute**2 / _A_MINUTE


def _sums(values: list[float], width: int) -> Iterator[float]:
    """Of every window that overlaps them."""
    for end in range(1, len(values) + width if values else 0):
        yield sum(values[max(end - width, 0) : end])


def _add_trades(facts: DayFacts, tape: Tape, hours: Hours, quoted: Hours) -> None:
    for trade in tape.prints:
        if trade.venue not in OFF_EXCHANGE and "O" in trade.conditions:
            facts.opening[trade.venue] += trade.qty
        elif trade.venue not in OFF_EXCHANGE and "6" in trade.conditions:
            facts.closing[trade.venue] += trade.qty
    trades = list(with_ticks(tape.prints, hours))
    horizon = int(_TRADES_LATER * SECOND * sum(facts.seconds) / max(len(trades), 1))
    horizon, moves = max(SECOND, min(horizon, 5 * MINUTE)), []
    for trade, tick in trades:
        time, dark = trade.venue_time, trade.venue in OFF_EXCHANGE
        facts.trades[_half_hour(time)] += 1
        facts.shares[OFF_EXCHANGE[0] if dark else trade.venue] += trade.qty
        (facts.dark_sizes if dark else facts.lit_sizes).append(trade.qty)
        if not (before := _midpoint(facts, tape, time)):
            continue
        away = round(trade.price - before * DOLLAR, 1)
        facts.dark_at_midpoint += dark and not away
        later = time + horizon
        if not dark and later in quoted and date(later) == date(time):
            side = {"buy": 1, "sell": -1}.get(trade.taker_side or "", away or tick)
            if side and (after := _midpoint(facts, tape, later)):
                moves.append(math.copysign(1, side) * (after - before))
    facts.move_after = statistics.fmean(moves) if moves else 0.0
