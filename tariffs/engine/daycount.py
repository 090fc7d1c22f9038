"""How much of a price per year or per month some days cost."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from core.periods import Period


@dataclass(frozen=True, slots=True)
class Share:
    value: Fraction
    text: str


@lru_cache(maxsize=1024)
def year_share(day_count: str, days: Period, *, year: Period, supplied: Period) -> Share:
    """`days` lie in the billing `year`; `supplied` is every day that the contract owes."""
    if day_count != "30":
        whole = day_count == "actual" or supplied.overlap(year) == year
        length = year.days if whole else 365
        return Share(Fraction(days.days, length), f"{days.days}/{length}")
    counts = {12: 0, 360: 0}
    for part in days.months():
        month = Period.month(part.first.year, part.first.month)
        if part == month:
            counts[12] += 1
        else:
            length = 12 * month.days if supplied.overlap(month) == month else 360
            counts[length] = counts.get(length, 0) + part.days
    shares = [(count, length) for length, count in counts.items() if count]
    return Share(
        sum((Fraction(*share) for share in shares), Fraction(0)),
        " + ".join(f"{count}/{length}" for count, length in shares),
    )


@lru_cache(maxsize=1024)
def month_share(day_count: str, days: Period, *, supplied: Period) -> Share:
    """The months that a price per month is charged for. A whole calendar month is always one."""
    whole, broken = 0, []
    for part in days.months():
        month = Period.month(part.first.year, part.first.month)
        if part == month:
            whole += 1
        else:
            by_thirty = day_count == "30" and supplied.overlap(month) != month
            broken.append((part.days, 30 if by_thirty else month.days))
    texts = [str(whole)] if whole else []
    texts += [f"{count}/{length}" for count, length in broken]
    return Share(sum((Fraction(*share) for share in broken), Fraction(whole)), " + ".join(texts))
