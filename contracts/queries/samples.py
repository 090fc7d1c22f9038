"""Which templates still hold sample clauses that have been corrected since."""

from django.db.models import Max, QuerySet

from contracts import library
from contracts.models import Template, TemplateClause, TemplateVersion


def has_newer_samples(version: TemplateVersion | None) -> bool:
    if version is None:
        return False
    blueprint = library.blueprints().get(version.template.name)
    return any(library.newer_wording(row.as_clause(), blueprint) for row in version.clauses.all())


def with_newer_samples(templates: QuerySet[Template]) -> list[Template]:
    """Those whose latest version does."""
    latest = templates.order_by().annotate(latest=Max("versions__pk")).values("latest")
    rows = TemplateClause.objects.filter(version__in=latest).select_related("version__template")
    found = {
        row.version.template
        for row in rows
        if library.newer_wording(
            row.as_clause(), library.blueprints().get(row.version.template.name)
        )
    }
    return sorted(found, key=str)
