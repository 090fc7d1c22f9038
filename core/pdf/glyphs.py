"""Stand-ins for characters that no font on this machine has.

Such a character would print as a box, and PDF/A forbids the glyph of that box.
"""

import html
import re
import unicodedata
from collections.abc import Callable, Collection

_UNUSUAL = re.compile("[^\t\n\r -~\xa0-\xffĀ-ſ€–—‚‘’„“”•…−‹›]")
_UNSEEN = ("Cc", "Cf", "Mn", "Me")
_stand_ins: dict[str, str] = {}


def printable(text: str, lacking: Callable[[Collection[str]], set[str]]) -> str:
    """The HTML with its stand-ins. `lacking` tells which of some characters have no glyph."""
    if new := set(_UNUSUAL.findall(text)) - _stand_ins.keys():
        unfit = {mark for mark in new if unicodedata.category(mark) in ("Cc", "Cs", "Co", "Cn")}
        unfit |= lacking(new - unfit)
        _stand_ins.update({mark: _stand_in(mark) if mark in unfit else mark for mark in new})
    return _UNUSUAL.sub(lambda found: _stand_ins[found[0]], text)


def _stand_in(mark: str) -> str:
    """Its plain letters if it has any, nothing for what takes no room, else a question mark."""
    if unicodedata.category(mark) in _UNSEEN:
        return " " if mark.isspace() else ""
    return html.escape(_UNUSUAL.sub("", unicodedata.normalize("NFKD", mark))) or "?"
