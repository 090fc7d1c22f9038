"""Commands run inside the test's process. tests/processes.py starts real ones."""

import json
from io import StringIO

from django.core.management import call_command


def output_of(*arguments):
    out = StringIO()
    call_command(*map(str, arguments), stdout=out, stderr=StringIO())
    return out.getvalue()


def json_of(*arguments):
    return json.loads(output_of(*arguments, "--json"))
