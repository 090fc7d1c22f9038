import os

from core.serving import application as _application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "heatcrm.settings")
application = _application()
