from django.contrib import admin

from core.admin_bases import ReadOnlyAdmin
from workflows.figures.models import NetworkFigures


@admin.register(NetworkFigures)
class _FiguresAdmin(ReadOnlyAdmin):
    exclude = ["years"]
