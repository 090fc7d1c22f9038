from core import registry
from core.registry import Section

registry.nav(Section.BILLING, "Kennzahlen", "workflows:figures", 95)
