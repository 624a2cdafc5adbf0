"""Curators can free room, but see no title, table or link."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from doems_site.studies.models import StoredStudy
from doems_site.studies.store import erase


@admin.register(StoredStudy)
class StudyAdmin(admin.ModelAdmin):
    list_display = ("__str__", "size", "changed")
    fields = readonly_fields = ("size", "changed")
    ordering = ("changed",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[StoredStudy]:
        return super().get_queryset(request).defer("file", "outline")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def delete_model(self, request: HttpRequest, obj: StoredStudy) -> None:
        erase([obj.pk])

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[StoredStudy]) -> None:
        erase(list(queryset.values_list("pk", flat=True)))
