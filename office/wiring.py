from core import features, registry
from core.registry import Section
from office.features import queries
from office.features.catalogue import FEATURES

features.register(*FEATURES)
features.hidden_keys(queries.hidden_keys)

registry.nav(Section.SETTINGS, "Einrichtung", "office:checklist", 5)
registry.nav(Section.SETTINGS, "Funktionen", "office:features", 70)
registry.nav(Section.SETTINGS, "Benutzer", "office:users", 80)
registry.nav(Section.SETTINGS, "API-Schlüssel", "office:api-tokens", 85)
registry.nav(Section.SETTINGS, "Betrieb", "office:maintenance", 92)
