from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate, pre_migrate
from django.utils.module_loading import autodiscover_modules


class CoreConfig(AppConfig):
    name = "core"
    verbose_name = "Grundlagen"

    def ready(self) -> None:
        from core import folding, lookups, planner, schema

        lookups.install()
        folding.install()
        connection_created.connect(planner.prepare_connection)
        pre_migrate.connect(schema.before_migrate, sender=self)
        post_migrate.connect(schema.after_migrate, sender=self)
        autodiscover_modules("wiring")
        autodiscover_modules("tasks")
