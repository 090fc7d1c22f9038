"""Whose fault a mail server's refusal is.

The enhanced status codes are those of RFC 3463. Providers announce their sending limits under
many codes, so the words of the reply count too.
"""

import re
from dataclasses import dataclass
from enum import Enum, auto


class Fault(Enum):
    MESSAGE = auto()
    """The address or the size. Trying again is of no use."""
    LATER = auto()
    """This message may pass later, and others may pass now."""
    SERVER = auto()
    """A limit, a missing permission or the sender: the next message would fare no better."""
    UNCLEAR = auto()


_TOO_LARGE = re.compile(r"\b5\.(3\.4|2\.3)\b|size|too (big|large)|zu gro")
_OF_SERVER = re.compile(
    r"\b[45]\.(1\.[78]|4\.5|7\.(0|57|60))\b|relay(ing)?[ -](access|denied|not|prohibited)"
    r"|(to|not|no) relay|authenticat|send ?as|sender|absender|submission ?quota"
    r"|too many|\brate\b|throttl|(daily|hourly|sending|send|relay|outgoing|message) \w* ?quota"
    r"|(?<!storage )(?<!mailbox )limit"
)
_OF_ADDRESS = re.compile(
    r"\b5\.(1\.\d+|2\.[12]|4\.4)\b|unknown|unbekannt|no such|not (exist|found)|mailbox|postfach"
    r"|invalid (recipient|address|dns)|unrout"
)
_ADDRESS = re.compile(r"\S+@\S+|https?://\S+")
_SERVER_CODES = (421, 454, 530, 534, 535, 538)


@dataclass(frozen=True)
class Reply:
    code: int
    text: str

    def __str__(self) -> str:
        return f"{self.code} {self.text[:200]}".replace("\0", "")

    def fault(self, *, is_to_sender: bool) -> Fault:
        """`is_to_sender`: the server gave this reply before it knew the recipient."""
        words = _ADDRESS.sub("", self.text.lower())
        if self.code >= 500 and _TOO_LARGE.search(words):
            return Fault.MESSAGE
        if is_to_sender or self.code in _SERVER_CODES or _OF_SERVER.search(words):
            return Fault.SERVER
        if self.code < 500:
            return Fault.LATER
        return Fault.MESSAGE if _OF_ADDRESS.search(words) else Fault.UNCLEAR
