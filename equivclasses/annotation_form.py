"""The form in which a curator writes an annotation."""

from typing import Any

from django import forms
from django.core import signing
from django.db import transaction

from equivclasses.models import Annotation

TYPED_FIELDS = ("classlabel", "title", "note", "reference", "tags")


def proof_of_form() -> str:
    """Only a curator's form holds this, so that a stranger cannot fill the sessions with drafts."""
    return signing.Signer(salt="annotation form").sign("served")


def latest_version(pk: object) -> Any:
    """The last entry of an annotation's history, which outlives it; None if it never existed."""
    return Annotation.history.filter(id=pk).order_by("-history_id").first()


def typed_content(annotation: Annotation) -> dict[str, str]:
    return {name: getattr(annotation, name) for name in TYPED_FIELDS}


class AnnotationForm(forms.ModelForm):
    """Refuses, once, to save over a version or a deletion that the curator has not seen."""

    seen_version = forms.IntegerField(widget=forms.HiddenInput, required=False)
    proof = forms.CharField(widget=forms.HiddenInput, required=False, initial=proof_of_form)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk and (latest := latest_version(self.instance.pk)):
            self.initial["seen_version"] = latest.history_id

    def clean(self) -> dict[str, Any]:
        if not self.instance.pk:
            return self.cleaned_data
        # The view's transaction holds this lock until the save.
        with transaction.atomic():
            saved = Annotation.objects.select_for_update().filter(uuid=self.instance.uuid).first()
        if saved and saved.pk != self.instance.pk:
            raise forms.ValidationError(
                f"This annotation was deleted, and has since been imported again as “{saved}”. "
                "Edit that one."
            )
        latest = latest_version(self.instance.pk)
        if latest is None or self.cleaned_data.get("seen_version") == latest.history_id:
            return self.cleaned_data
        self.data = {**dict(self.data.items()), "seen_version": latest.history_id}
        if saved is None:
            raise forms.ValidationError(
                f"{latest.history_user or 'Someone'} deleted this annotation while you were "
                "editing it. Your text is kept below. Save again to bring it back."
            )
        differing = {
            name: theirs
            for name, theirs in typed_content(saved).items()
            if theirs != self.cleaned_data.get(name, theirs)
        }
        if not differing:  # as after a double click on Save
            return self.cleaned_data
        for name, theirs in differing.items():
            self.add_error(name, f"The saved version reads: {theirs or '(empty)'}")
        raise forms.ValidationError(
            f"{saved.edited_by or 'Someone'} saved this annotation while you were editing it. "
            "Your text is kept below. Merge the two, then save again."
        )
