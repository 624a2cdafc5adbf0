"""The computed rows.

A row's id is its slice's `first_id` plus its place in the slice. Ids are thus the same after every
build, so either table can be rebuilt under the other, or under a running download. For the same
reason foreign keys need no index or constraint: a slice's rows are one range of ids.
"""

from math import comb
from typing import Any

from django.db import models

from doems import class_count
from doems.enumeration import uses_renaming

MAX_STORED_DATASETS = 250_000
MAX_STORED_CLASSES = 250_000
_PLACE_BITS = 32

COMPUTED_LINK: dict[str, Any] = {
    "on_delete": models.DO_NOTHING,
    "db_constraint": False,
    "db_index": False,
}


class Slice(models.Model):
    """All classes of one (p, n, m). A row exists once table 1 holds all that it will of them."""

    id = models.IntegerField(primary_key=True)
    p = models.PositiveSmallIntegerField()
    n = models.PositiveSmallIntegerField()
    m = models.PositiveSmallIntegerField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.p}.{self.n}.{self.m}"

    @classmethod
    def of(cls, p: int, n: int, m: int) -> "Slice":
        return cls(id=p << 16 | n << 10 | m, p=p, n=n, m=m)

    @property
    def first_id(self) -> int:
        return self.id << _PLACE_BITS

    @property
    def id_range(self) -> tuple[int, int]:
        return self.first_id, self.first_id + 2**_PLACE_BITS - 1

    @property
    def num_datasets(self) -> int:
        return comb(self.p**self.n, self.m)

    @property
    def stores_members(self) -> bool:
        """A larger slice stores only its representatives, and derives members on request."""
        return self.num_datasets <= MAX_STORED_DATASETS and not self.by_families

    @property
    def by_families(self) -> bool:
        """Whether a build stores only one class of each family, in the search index alone.

        An earlier release stored every slice by classes, so only its index says how one is held.
        """
        p, n, m = self.p, self.n, self.m
        return uses_renaming(p, n) and class_count(p, n, m) > MAX_STORED_CLASSES


class EquivalenceClass(models.Model):
    id = models.BigIntegerField(primary_key=True)
    slice = models.ForeignKey(Slice, related_name="classes", **COMPUTED_LINK)
    classlabel = models.CharField(max_length=48, unique=True)
    representative = models.TextField()
    size = models.PositiveIntegerField()

    class Meta:
        ordering = ["id"]
        verbose_name = "class"
        verbose_name_plural = "classes"

    def __str__(self) -> str:
        return self.classlabel


class DataSet(models.Model):
    id = models.BigIntegerField(primary_key=True)
    equivalence_class = models.ForeignKey(
        EquivalenceClass, related_name="datasets", **COMPUTED_LINK
    )
    points = models.TextField()
    is_representative = models.BooleanField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.points
