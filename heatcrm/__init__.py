"""Settings, root URLs, the Celery app and the `heatcrm` command: wiring only."""

import gc

# By default Python looks for cycles after every 700 new objects. A chunk of a run keeps hundreds of
# thousands alive, and searching them again and again took a quarter of its time.
gc.set_threshold(10_000, 10, 20)
