"""Tells a remark in place of a number from a mistyped number."""

import re

from core.tables.cells import UNCALCULATED

_SAYS_THERE_IS_NONE = re.compile(
    r"[?x/]+|[nk]\.? ?/?[abv]\.?|entf\.?|tbd|nein|ohne|frei|keine?[rs]?|offen|folgt|fehl\w*"
    r"|unbekannt|unklar|entf(ä|ae)llt|ausstehend|defekt|kaputt|st(ö|oe)rung|error|\w*leer\w*"
    r"|\w*tausch\w*|\w*wechsel\w*|ausgebaut|abgebaut|neu|stillgelegt|gesperrt|ruhend|ruht"
    r"|gek(ü|ue)ndigt|aus(ge)?z[uo]g(en)?|verstorben|verkauft|abwesend|urlaub|verreist"
    r"|unles\w+|unbewohnt|(ge)?sch(ä|ae)tz\w+|pauschal\w*|j(ä|ae)hrlich|bar|rechnung"
    r"|(ü|ue)berweis\w+|dauerauftrag|selbstzahler|nachfragen|nachtragen|pr(ü|ue)fen|ausgeglichen",
    re.IGNORECASE,
)
_WORD = re.compile(r"[^\W\d_]{2,}")


def says_there_is_none(text: str) -> bool:
    """True for "defekt" and "Zähler getauscht", but not for "ca. 5" or "zwölf"."""
    if any(map(str.isdigit, text)):
        return False
    return len(text.split()) > 1 or bool(_SAYS_THERE_IS_NONE.fullmatch(text.strip("!()")))


def is_worded(text: str) -> bool:
    """True for any words, also with figures among them, and for a spreadsheet's error.

    A formula without a result is no remark: it stands for a value that nobody has seen.
    """
    is_text = text.startswith("#") or _WORD.search(text) or says_there_is_none(text)
    return bool(is_text) and text != UNCALCULATED
