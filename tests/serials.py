"""The running numbers that factories put into names. Each test gets the same ones."""

from contextlib import contextmanager
from itertools import count

_taken = {}
_skipped = 0


class Serials:
    def __init__(self, first=1):
        self.first = first

    def __next__(self):
        if self not in _taken:
            _taken[self] = count(self.first + _skipped)
        return next(_taken[self])


@contextmanager
def afresh(*, skipping=0):
    global _taken, _skipped
    before = _taken, _skipped
    _taken, _skipped = {}, skipping
    try:
        yield
    finally:
        _taken, _skipped = before
