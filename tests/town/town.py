"""The clock, and who acts when."""

from datetime import UTC, datetime, time
from random import Random

from contracts.operations.agreed_end import end_by_agreement
from tests.town import reading
from tests.town.bank import Bank
from tests.town.clerk import routine
from tests.town.clerk.desk import Desk
from tests.town.customers import draw_customer
from tests.town.founding import found
from tests.town.invariants import accounts, letters, outcome, verification
from tests.town.invariants.bookkeeping import Bookkeeper
from tests.town.mishaps.scene import Scene
from tests.town.story import Broken, Story
from tests.town.truth.calendar import DAY, days, month_of, working_day_from
from tests.town.truth.drawing import draw_world
from tests.town.truth.world import Tenancy

_IN_THE_POST = 2 * DAY
_MONTHS_TO_COME_TO_REST = 12


class Town:
    def __init__(self, scenario, clock, user):
        self.seed, self._clock = scenario.seed, clock
        self.world = world = draw_world(self.seed, scenario.houses, scenario.years)
        self.today, self.story = world.first, Story()
        self._rng = Random(f"{self.seed} town")
        self.bank, self.desk = Bank(self, self._rng), Desk(self, user)
        first = self._rng.randint(2, 14)
        self.office_days = [
            working_day_from(
                month_of(world.first, month) + self._rng.randint(first, first + 10) * DAY,
                world.state,
            )
            for month in range(12 * scenario.years + _MONTHS_TO_COME_TO_REST)
        ]
        self.customers, self._post, self.sent_today = [], [], []
        for house in world.houses:
            self.move_in(house, world.first)
        self.unread = set()
        """The houses and days on which the meter reader finds nobody at home."""
        self.reserved = []
        """What mishaps keep to themselves, each with a first and a last day."""
        houses = {house.number: house for house in world.houses}
        self._scenes = [Scene(self, houses[one.house], one) for one in scenario.incidents]
        self.bookkeeper = Bookkeeper(self)

    def live(self):
        """Raises `Broken` at the first invariant that fails."""
        self._set_clock()
        self._play(at_office=False)
        found(self, self._rng)
        for day in days(self.world.first, self.office_days[-1]):
            self.today = day
            self._ordinary_day()
            if self.today in self.office_days:
                self._office_day()
                if self._is_at_rest():
                    break
        verification.check(everything=True)
        outcome.check(self)
        self.bookkeeper.check_the_files()

    def _ordinary_day(self):
        if self._post and self._post[0][1].day + _IN_THE_POST <= self.today:
            reading.read_all(self._post)
            self._post = []
        self._play(at_office=False)
        for customer in self.customers:
            customer.pay_what_is_due()
        self.bank.work()
        if (self.today + DAY).day == 1 and self.today <= self.world.last:
            for house in self.world.houses:
                is_due = house.ends_period(self.today) or self.today == self.world.last
                if is_due and (house, self.today) not in self.unread:
                    self.read_meter(house)

    def _office_day(self):
        self._set_clock()
        self.sent_today = []
        routine.open_office(self.desk)
        self._play(at_office=True)
        if self.today == self.office_day_from(month_of(self.world.last)):
            self._close_down()
        routine.work(self.desk)
        accounts.check(self)
        for customer, paper in self.sent_today:
            letters.check(customer, paper)
        self.bookkeeper.check()
        verification.check()

    def _set_clock(self):
        self._clock.move_to(datetime.combine(self.today, time(9), UTC))

    def _play(self, *, at_office):
        for scene in self._scenes:
            scene.play(at_office=at_office)

    def _close_down(self):
        for customer in self.customers:
            if customer.tenancy.last == self.world.last:
                contract, last = self.desk.contract(customer), self.world.last
                end_by_agreement(contract, last_day=last, note="Stilllegung", **self.desk.now)

    def _is_at_rest(self):
        return (
            self.today > self.world.last
            and not self._post
            and all(scene.is_over for scene in self._scenes)
            and all(line.reported for line in self.bank.lines)
            and not any(customer.has_more_to_pay for customer in self.customers)
            and not outcome.work_left(self)
        )

    def office_day_from(self, day):
        return next(office_day for office_day in self.office_days if office_day >= day)

    def move_in(self, house, first):
        """Returns the new customer, of whom the office knows nothing yet."""
        earlier = self.customers_in(house)
        if earlier:
            earlier[-1].tenancy.last = first - DAY
        serial = 1000 * len(earlier) + house.number
        rng = Random(f"{self.seed} customer {serial}")
        self.customers.append(
            draw_customer(self, Tenancy(house, first, self.world.last), serial, rng)
        )
        return self.customers[-1]

    def customers_in(self, house):
        return [customer for customer in self.customers if customer.house is house]

    def holder_of(self, iban):
        return next(customer for customer in self.customers if customer.iban == iban)

    def addressee_of(self, paper):
        for customer in self.customers:
            if customer.name in paper.address:
                return customer
        for customer in self.customers:
            if customer.number and customer.number in paper.text:
                return customer
        raise Broken("a letter goes to a customer", f"{paper} to {paper.address}")

    def read_meter(self, house):
        house.read(self.today)
        self.desk.readings.append((house, self.today))

    def send(self, customer, paper):
        self.tell(customer, f"is sent {paper}")
        self._post.append((customer, paper))
        self.sent_today.append((customer, paper))

    def tell(self, customer, text):
        self.story.add(self.today, customer.house.number, f"{customer} {text}")
