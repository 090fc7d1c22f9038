"""What happened, in words."""

from collections import Counter


class Broken(Exception):
    """An invariant does not hold. `rule` names it, and `detail` has the figures."""

    def __init__(self, rule, detail="", customer=None):
        super().__init__(f"{rule}: {f'{customer}: ' if customer else ''}{detail}")
        self.rule, self.customer = rule, customer
        self.house = customer.house.number if customer else None


def require(holds, rule, detail="", customer=None):
    if not holds:
        raise Broken(rule, detail, customer)


class Story:
    def __init__(self):
        self.lines = []
        self.counts = Counter()

    def add(self, day, house, text):
        self.lines.append((day, house, text))

    def told(self, house=None):
        """With a house's number, only what concerns that house or the whole town."""
        return "\n".join(
            f"{day}  {text}"
            for day, about, text in self.lines
            if house is None or about in (None, house)
        )
