"""Annotations can be edited; computed rows can only be looked at."""

from typing import Any

from django.contrib import admin, messages
from django.contrib.auth import get_user_model
from django.db import transaction
from django.db.models import Max
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import URLPattern, reverse
from django.utils.html import format_html
from simple_history.admin import SimpleHistoryAdmin

from equivclasses.annotation_form import AnnotationForm, latest_version, typed_content
from equivclasses.drafts import draft_for, is_annotation_form, keeping_drafts
from equivclasses.models import Annotation, EquivalenceClass

_MOST_DELETED_LISTED = 100

admin.site.site_header = admin.site.site_title = "DoEMS curation"
admin.site.index_title = "Annotations and curators"


@admin.display(description="Class", ordering="classlabel")
def class_page(row: Annotation | EquivalenceClass) -> str:
    return format_html(
        '<a href="{}">{}</a>', reverse("class", args=[row.classlabel]), row.classlabel
    )


def _history_address(pk: object) -> str:
    return reverse("admin:equivclasses_annotation_history", args=[pk])


def _deleted(pk: str) -> Annotation | None:
    """The annotation as it last was, if it has been deleted."""
    latest = latest_version(pk) if _is_number(pk) else None
    return latest.instance if latest and latest.history_type == "-" else None


def _back_to_class(request: HttpRequest, annotation: Annotation) -> HttpResponse | None:
    """After a plain Save, return a curator who came from the class page."""
    came_from_class = "back" in request.GET and "_save" in request.POST
    return HttpResponseRedirect(annotation.get_absolute_url()) if came_from_class else None


def _is_number(text: str) -> bool:
    return text.isdecimal() and len(text) < 19


def _expect_numbers(*ids: str) -> None:
    if not all(map(_is_number, ids)):
        raise Http404


@admin.register(Annotation)
class AnnotationAdmin(SimpleHistoryAdmin):
    form = AnnotationForm
    list_display = ["title", class_page, "tags", "edited_by"]
    search_fields = ["classlabel", "title", "note", "reference", "tags"]
    readonly_fields = ["representative", "edited_by"]
    history_list_display = ["edited_by", "class_page"]
    class_page = staticmethod(class_page)

    def get_urls(self) -> list[URLPattern]:
        urls: list[URLPattern] = super().get_urls()
        for url in urls:
            if is_annotation_form(url.name):
                url.callback = keeping_drafts(url.callback)
        return urls

    @admin.display(description="Representative")
    def representative(self, annotation: Annotation) -> str:
        # From the saved row: after a failed save, `annotation` holds what was typed.
        saved = Annotation.objects.filter(pk=annotation.pk).first()
        if saved is None:
            return "–"
        points = saved.equivalence_class().representative
        return format_html("{}, of class {}", points, class_page(saved))

    def history_view(self, request: HttpRequest, object_id: str, **rest: Any) -> HttpResponse:
        _expect_numbers(object_id)
        return super().history_view(request, object_id, **rest)

    @transaction.atomic
    def history_form_view(self, request: HttpRequest, *ids: str) -> HttpResponse:
        _expect_numbers(*ids)
        return super().history_form_view(request, *ids)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        gone = Annotation.history.exclude(uuid__in=Annotation.objects.values("uuid"))
        last = gone.order_by().values("id").annotate(last=Max("history_id")).values("last")
        deleted = Annotation.history.filter(history_id__in=last)[:_MOST_DELETED_LISTED]
        return super().changelist_view(request, {"deleted": deleted, **(extra_context or {})})

    def change_view(self, request: HttpRequest, object_id: str, **rest: Any) -> HttpResponse:
        if request.method == "GET" and not draft_for(request) and _deleted(object_id):
            self.message_user(request, "This annotation was deleted. Choose a version to restore.")
            return HttpResponseRedirect(_history_address(object_id))
        return super().change_view(request, object_id, **rest)

    def get_object(self, request: HttpRequest, object_id: str, *rest: Any) -> Annotation | None:
        """A form that was open while its annotation was deleted still belongs to it."""
        found: Annotation | None = super().get_object(request, object_id, *rest)
        if found is None and request.path.endswith("/change/") and (found := _deleted(object_id)):
            found._state.adding = False
        return found

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], **rest: Any
    ) -> HttpResponse:
        if request.method == "GET" and (draft := draft_for(request)):
            context["adminform"].form.initial |= draft
            message = "Your text was not saved. It is kept below: save it again."
            self.message_user(request, message, messages.WARNING)
        return super().render_change_form(request, context, **rest)

    def save_model(self, request: HttpRequest, obj: Annotation, form: Any, change: bool) -> None:
        """Saving what is saved already does nothing, so a double click on Save is harmless."""
        # The lock on the curator's account makes the second click wait for the first.
        get_user_model().objects.select_for_update().get(username=request.user.get_username())
        alike = Annotation.objects.filter(**typed_content(obj))
        if twin := (alike.filter(pk=obj.pk) if change else alike).first():
            obj.pk, obj.uuid = twin.pk, twin.uuid
            return
        obj.edited_by = request.user.get_username()
        super().save_model(request, obj, form, change)

    def response_delete(self, request: HttpRequest, obj_display: str, obj_id: Any) -> HttpResponse:
        response: HttpResponse = super().response_delete(request, obj_display, obj_id)
        if annotation := _deleted(str(obj_id)):
            html = 'You can <a href="{}">restore it</a>, or go back to class {}.'
            links = format_html(html, _history_address(obj_id), class_page(annotation))
            self.message_user(request, links, messages.INFO)
        return response

    def response_add(self, request: HttpRequest, obj: Annotation, *rest: Any) -> HttpResponse:
        return _back_to_class(request, obj) or super().response_add(request, obj, *rest)

    def response_change(self, request: HttpRequest, obj: Annotation) -> HttpResponse:
        return _back_to_class(request, obj) or super().response_change(request, obj)


@admin.register(EquivalenceClass)
class EquivalenceClassAdmin(admin.ModelAdmin):
    list_display = [class_page, "representative", "size"]
    list_display_links = None
    search_fields = ["classlabel__exact"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
