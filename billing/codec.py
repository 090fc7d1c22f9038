"""An invoice's content as versioned JSON.

What thousands of invoices have in common (the supplier, the prices' derivations, the network's
figures) is written apart from the rest, so that it can be stored once.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from pydantic import TypeAdapter
from pydantic_core import from_json, to_json

from billing.content import InvoiceContent, Line, MeterUse, PriceNote, Seller
from billing.disclosures.content import NetworkDisclosure

VERSION = 1


class UnknownVersion(Exception):
    """The invoice was written by a later release."""


@dataclass(frozen=True, slots=True)
class _Shared:
    seller: Seller
    prices: tuple[PriceNote, ...] = ()
    network: NetworkDisclosure | None = None


@dataclass(frozen=True, slots=True)
class _Meters:
    meters: tuple[MeterUse, ...] = ()


@dataclass(frozen=True, slots=True)
class _Lines:
    lines: tuple[Line, ...] = ()
    estimates: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Encoded:
    own: str
    shared: str
    shared_digest: str


_CONTENT, _SHARED, _METERS = TypeAdapter(InvoiceContent), TypeAdapter(_Shared), TypeAdapter(_Meters)
_LINES = TypeAdapter(_Lines)
_SHARED_FIELDS = {"seller", "prices", "network"}

# These follow from the day of issue or only inform, so they are brought up to date on issuing.
_PROVISIONAL_FIELDS = {
    "number",
    "date",
    "payment",
    "account",
    "next_instalment",
    "notes",
    "network",
    "usage",
    "comparison",
}


def encode_all(contents: Sequence[InvoiceContent]) -> list[Encoded]:
    # By identity, since equal amounts may still be written with different places.
    known: dict[tuple[int, ...], tuple[str, str]] = {}
    encoded = []
    for content in contents:
        key = (id(content.seller), id(content.network), *map(id, content.prices))
        if key not in known:
            shared = _SHARED.dump_json(_Shared(content.seller, content.prices, content.network))
            known[key] = (shared.decode(), hashlib.sha256(shared).hexdigest())
        own = _CONTENT.dump_json(content, exclude=_SHARED_FIELDS, exclude_defaults=True)
        encoded.append(Encoded(own.decode(), *known[key]))
    return encoded


def decode(own: str, shared: str, version: int) -> InvoiceContent:
    if version != VERSION:
        raise UnknownVersion(version)
    common = _decode_shared(shared)
    content = _CONTENT.validate_json(to_json({**from_json(own), "seller": common.seller}))
    return replace(content, prices=common.prices, network=common.network)


@lru_cache(maxsize=256)
def _decode_shared(shared: str) -> _Shared:
    return _SHARED.validate_json(shared)


def decode_meters(own: str) -> tuple[MeterUse, ...]:
    """Quicker than `decode` for a neighbouring bill, which needs only the registers."""
    return _METERS.validate_json(own).meters


def decode_lines(own: str) -> tuple[Line, ...]:
    return _LINES.validate_json(own).lines


def decode_lines_and_estimates(own: str) -> tuple[tuple[Line, ...], tuple[str, ...]]:
    decoded = _LINES.validate_json(own)
    return decoded.lines, decoded.estimates


def differences(draft: InvoiceContent, fresh: InvoiceContent) -> list[str]:
    """The fields in which a draft no longer agrees with its inputs."""
    return [
        name
        for name in InvoiceContent.__dataclass_fields__
        if name not in _PROVISIONAL_FIELDS and _essence(draft, name) != _essence(fresh, name)
    ]


def _essence(content: InvoiceContent, name: str) -> object:
    if name == "meters":
        return [
            (use.number, [(register.day, register.amount) for register in use.registers])
            for use in content.meters
        ]
    return getattr(content, name)
