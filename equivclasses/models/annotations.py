"""Curators' notes: the only thing in the database that cannot be recomputed."""

from collections.abc import Iterable
from uuid import uuid4

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from simple_history.models import HistoricalRecords

import doems

_LABEL_BUDGET = doems.Budget(seconds=5)


class AnnotationManager(models.Manager["Annotation"]):
    def by_label(self, labels: Iterable[str]) -> dict[str, list["Annotation"]]:
        found: dict[str, list[Annotation]] = {}
        for annotation in self.filter(classlabel__in=set(labels)):
            found.setdefault(annotation.classlabel, []).append(annotation)
        return found


class Annotation(models.Model):
    # The same in every installation, so that importing a file twice adds nothing.
    uuid = models.UUIDField(default=uuid4, unique=True, editable=False)
    # Text, not a foreign key, so that no build can touch an annotation.
    classlabel = models.CharField(
        "class label",
        max_length=2000,
        db_index=True,
        help_text="Such as 2.3.5.6. Any member's number is corrected to this.",
    )
    title = models.CharField(max_length=200)
    note = models.TextField(blank=True)
    reference = models.CharField(
        max_length=500, blank=True, help_text="A citation, or a web address."
    )
    tags = models.CharField(max_length=200, blank=True, help_text="Separated by commas.")
    # A name, not an account, so that it survives export to another installation.
    edited_by = models.CharField(max_length=150, blank=True, editable=False)

    history = HistoricalRecords()
    objects = AnnotationManager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.classlabel}: {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("class", args=[self.classlabel])

    @property
    def tag_list(self) -> list[str]:
        return [tag.strip() for tag in self.tags.split(",") if tag.strip()]

    def equivalence_class(self) -> doems.EquivalenceClass:
        return doems.equivalence_class(self.classlabel, budget=_LABEL_BUDGET)

    def clean(self) -> None:
        if not self.classlabel:
            return
        try:
            self.classlabel = self.equivalence_class().classlabel
        except (doems.InputError, doems.OutOfBudgetError) as error:
            raise ValidationError({"classlabel": str(error)}) from None
