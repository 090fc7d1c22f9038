from argparse import ArgumentParser
from typing import Any

from core import commands
from core.errors import Refused
from core.models import User
from core.security import second_factor


class Command(commands.Command):
    help = "Removes a user's second factor, for an admin who lost both phone and recovery codes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username", metavar="USERNAME")

    def handle(self, *, username: str, **_: Any) -> None:
        user = User.objects.filter(username=username).first()
        if user is None:
            raise Refused(f"Den Benutzer „{username}“ gibt es nicht.")
        second_factor.reset(user, actor=None)
        self.stdout.write(f"Der zweite Faktor von „{username}“ ist zurückgesetzt.")
