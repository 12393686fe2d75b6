"""What a journal says of its market, so that a restart can insist on the same one."""

from __future__ import annotations

import msgspec
from msgspec.structs import replace

from nmsim.inputs.cluster import Cluster, Symbol, VenueConfig
from nmsim.inputs.symbols import normalise_symbol
from nmsim_core.model.times import DAY

# How a source begins if it is a model.
MODEL_SOURCE = "simulated model"


class Setup(msgspec.Struct, frozen=True):
    """All that decides what a journal's entries lead to."""

    cluster: Cluster
    symbols: tuple[Symbol, ...]
    start: int
    # What plays under the market, in words, so that a restart can insist on the same.
    source: str = ""
    # Each recording's name, and the fingerprint of the rows taken from it.
    recordings: tuple[tuple[str, int], ...] = ()
    # Made up when the market first starts, so that clients can tell it from any other.
    id: str = ""
    # Does its recording decide halts, bands and auctions? In the first release's journals, no.
    recorded: bool = False
    # A user's router: its name, and a checksum of its file.
    router: str = ""

    def opens(self) -> int:
        """A recording's first rows must be on their way before `start`, to arrive on time."""
        cluster = self.cluster
        longest = max([cluster.default_latency, *(link[2] for link in cluster.links)])
        early = 4 * (longest + cluster.jitter) if self.recorded else 0
        return self.start - min(early, self.start % DAY)

    def differences(self, other: Setup) -> list[str]:
        if other.recorded and not self.recorded:
            other = self._as_first_released(other)
        names = {
            "default_latency": "latency",
            "links": "latency",
            "jitter": "latency",
            "seed": "latency",
        }
        ignored = ("runtime", "ray_address", "symbols", "venues", "aliases")
        changed = [
            names.get(key, key)
            for key in Cluster.__struct_fields__
            if key not in ignored and getattr(self.cluster, key) != getattr(other.cluster, key)
        ]
        changed += ["venues"] if _terms(self.cluster) != _terms(other.cluster) else []
        changed += ["symbols"] if _respelt(self.symbols) != _respelt(other.symbols) else []
        changed += [
            key
            for key in ("start", "source", "router")
            if getattr(self, key) != getattr(other, key)
        ]
        changed += [
            f"the rows taken from {name}"
            for (name, was), now in zip(self.recordings, other.recordings, strict=False)
            if name == now[0] and was != now[1]
        ]
        return list(dict.fromkeys(changed))

    def _as_first_released(self, other: Setup) -> Setup:
        """Today's readers take more from the same files, so only their names can be compared."""
        files, their_files = ([name for name, _ in each.recordings] for each in (self, other))
        terms, their_terms = (
            [replace(symbol, listing=None, round_lot=None) for symbol in _respelt(each.symbols)]
            for each in (self, other)
        )
        if files != their_files or terms != their_terms:
            return other
        # It goes on with the venues that it had then, and without a fill model.
        venues = [
            _as_it_was(theirs, mine)
            for mine, theirs in zip(self.cluster.venues, other.cluster.venues, strict=False)
        ]
        cluster = replace(other.cluster, venues=tuple(venues), fills="")
        return replace(self, cluster=cluster, start=other.start)


def _respelt(symbols: tuple[Symbol, ...]) -> list[Symbol]:
    """The first release kept the hyphen in `BRK-B`."""
    return [replace(each, name=normalise_symbol(each.name)) for each in symbols]


def _as_it_was(now: VenueConfig, then: VenueConfig) -> VenueConfig:
    if now.stands_in():
        now = replace(now, rulebook=then.rulebook)
    return now if now.own_fees else replace(now, add_fee=then.add_fee, remove_fee=then.remove_fee)


def _terms(cluster: Cluster) -> list[tuple[str, str, int, int]]:
    return [(each.name, each.rulebook, each.add_fee, each.remove_fee) for each in cluster.venues]
