from core import registry
from core.registry import Section

registry.nav(Section.SETTINGS, "Einrichtung", "office:checklist", 5)
registry.nav(Section.SETTINGS, "Benutzer", "office:users", 80)
registry.nav(Section.SETTINGS, "API-Schlüssel", "office:api-tokens", 85)
registry.nav(Section.SETTINGS, "Betrieb", "office:maintenance", 92)
