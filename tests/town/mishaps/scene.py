"""A mishap is a generator that gets a `Scene`, and is played from before the town is founded.

`yield day` waits for that day, and `yield AtOffice(day)` for the first office day from then on,
before the clerk turns to the statement and the work list. Only there may it use the product.
It calls `scene.happens` once it really does, and may return early where it does not fit.
"""

from dataclasses import dataclass
from datetime import date
from random import Random

from tests.town.truth.calendar import DAY, days

CATALOGUE = {}
_HOUSES_TRIED = 12


@dataclass(frozen=True)
class Mishap:
    script: object
    times: int
    """How often it is dealt in a town, at most."""


@dataclass(frozen=True)
class AtOffice:
    day: date = date.min


def mishap(times=1):
    def register(script):
        CATALOGUE[script.__name__] = Mishap(script, times)
        return script

    return register


class Scene:
    def __init__(self, town, house, incident):
        self.town, self.desk, self.world, self.house = town, town.desk, town.world, house
        self.name = incident.mishap
        self.rng = Random(f"{town.seed} {incident.mishap} {incident.serial}")
        self._script = self._where_it_fits()
        self._waits_for = date.min
        self.is_over = False

    def _where_it_fits(self):
        """Plays the mishap. One that gives up before its first wait is tried in other houses."""
        for _ in range(_HOUSES_TRIED):
            script = CATALOGUE[self.name].script(self)
            if first := next(script, None):
                yield first
                yield from script
                return
            self.house = self.rng.choice(self.world.houses)

    def play(self, *, at_office):
        while not self.is_over:
            needs_office = isinstance(self._waits_for, AtOffice)
            day = self._waits_for.day if needs_office else self._waits_for
            if day > self.today or (needs_office and not at_office):
                return
            self._waits_for = next(self._script, None)
            self.is_over = self._waits_for is None

    @property
    def today(self):
        return self.town.today

    @property
    def customer(self):
        """The one whom the office takes to live in the house."""
        return [customer for customer in self.town.customers_in(self.house) if customer.number][-1]

    def happens(self, text, customer=None):
        """Counts the mishap and tells it, of a customer or else of the whole town."""
        self.town.story.counts[self.name] += 1
        self.tell(f"{text} [{self.name}]", customer)

    def tell(self, text, customer=None):
        if customer:
            self.town.tell(customer, text)
        else:
            self.town.story.add(self.today, None, text)

    def some_day(self, *, after=45, before=75):
        """So many days after the town's first and before its last. No month ends on it."""
        span = days(self.world.first + after * DAY, self.world.last - before * DAY)
        return self.rng.choice([day for day in span if (day + DAY).day != 1])

    def some_period_end(self):
        """Not the last. None if there is no other."""
        span = days(self.world.first, self.world.last - 80 * DAY)
        return self.rng.choice([day for day in span if self.house.ends_period(day)] or [None])

    def later(self, fewest, most):
        return self.today + self.rng.randint(fewest, most) * DAY

    def reserve(self, first, last, *subjects):
        """Keeps other mishaps that reserve the same away from these days. False if one was first.

        The subject is the house's meters and occupancy, unless others are named.
        """
        subjects, taken = subjects or (self.house,), self.town.reserved
        last = self.town.office_day_from(last) if last <= self.world.last else last
        if any(one in subjects and first <= end and start <= last for one, start, end in taken):
            return False
        taken += [(subject, first, last) for subject in subjects]
        return True

    def next_bill_to_pay(self, at_least):
        """Waits for one to reach the house, and returns the customer and what it asks for."""
        seen = {i.number for c in self.town.customers_in(self.house) for i in c.invoices}
        while self.today < self.world.last + 40 * DAY:
            yield self.today + DAY
            for customer in self.town.customers_in(self.house):
                for due in customer.dues:
                    is_new = due.bill and due.name not in seen and not due.is_rate
                    if (
                        is_new
                        and due.amount >= at_least
                        and self.reserve(date.min, date.max, (customer, due.bill))
                    ):
                        return customer, due
        return None, None
