"""Our references in bank files: LS-250310-00012 for a batch, LS-250310-00012-000001 for an item.

An item's fits one line of MT940, and the fixed widths let both be read without their hyphens.
"""

import re
from datetime import date

DEBIT = "LS"
REFUND = "UE"

_GAP = "[ -]{0,2}"
_PATTERN = re.compile(
    rf"(?<![A-Z])(L ?S|U ?E)((?:{_GAP}[0-9]){{11}})((?: ?- ?| ?)(?:[0-9] ?){{5}}[0-9])?(?![0-9])"
)


def batch_reference(prefix: str, today: date, number: int) -> str:
    return f"{prefix}-{today:%y%m%d}-{number % 100_000:05}"


def item_reference(batch: str, position: int) -> str:
    return f"{batch}-{position:06}"


def find(*texts: str) -> tuple[str, str]:
    """The first of our references in the texts, as batch and item. Either may be empty."""
    for text in texts:
        if match := _PATTERN.search(text.upper()):
            prefix, digits, position = (re.sub("[ -]", "", part or "") for part in match.groups())
            batch = f"{prefix}-{digits[:6]}-{digits[6:]}"
            return batch, f"{batch}-{position}" if position else ""
    return "", ""
