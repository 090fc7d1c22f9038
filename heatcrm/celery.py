"""`celery -A heatcrm worker` and `celery -A heatcrm beat` start from here."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "heatcrm.settings")

app = Celery("heatcrm", include=["core.jobs.broker"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
