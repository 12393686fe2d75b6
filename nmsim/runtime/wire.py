"""Batches of rows as msgpack. The `Terms` that many orders share are packed once."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from msgspec import msgpack

from nmsim_core.terms import Terms


@lru_cache(maxsize=4096)
def _pack_terms(terms: Any) -> msgpack.Ext:
    return msgpack.Ext(0, msgpack.encode(terms.row()))


@lru_cache(maxsize=4096)
def _terms(data: bytes) -> Terms:
    return Terms(*msgpack.decode(data))


pack = msgpack.Encoder(enc_hook=_pack_terms).encode
unpack = msgpack.Decoder(ext_hook=lambda code, data: _terms(bytes(data))).decode
