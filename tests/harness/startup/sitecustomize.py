"""Python imports this at start-up, in the processes that `clock.environment` is given to."""

import os
import sys
import time

sys.modules["pytest"] = None  # else time_machine imports it, which is slow
import time_machine  # noqa: E402

del sys.modules["pytest"]
time_machine.travel(time.time() + float(os.environ["TEST_CLOCK_AHEAD"])).start()
