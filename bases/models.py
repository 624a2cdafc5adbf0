"""A slice's model bases, each stored once and linked to its classes. Ids are as in table 1.

A slice that is stored by families has no rows in either table: its search index is all of it.
"""

from django.db import models

from equivclasses.models import EquivalenceClass, Slice
from equivclasses.models.catalogue import COMPUTED_LINK


class ModelBasis(models.Model):
    id = models.BigIntegerField(primary_key=True)
    slice = models.ForeignKey(Slice, related_name="bases", **COMPUTED_LINK)
    monomials = models.TextField()

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "model bases"

    def __str__(self) -> str:
        return self.monomials


class ClassBasis(models.Model):
    pk = models.CompositePrimaryKey("equivalence_class", "basis")
    equivalence_class = models.ForeignKey(EquivalenceClass, related_name="links", **COMPUTED_LINK)
    basis = models.ForeignKey(ModelBasis, related_name="links", **COMPUTED_LINK)

    def __str__(self) -> str:
        return f"{self.equivalence_class} has {self.basis}"


class SearchIndex(models.Model):
    """Both tables' numbers for one slice, packed for filtering and sorting in memory.

    It is written in the same transaction as the slice's bases, and makes the slice visible.
    """

    slice = models.OneToOneField(Slice, models.PROTECT, primary_key=True, related_name="index")
    digest = models.CharField(max_length=64)
    arrays = models.BinaryField()

    def __str__(self) -> str:
        return f"index of {self.slice}"


class IndexPiece(models.Model):
    """What a search index holds past the first piece, which is its own `arrays`."""

    pk = models.CompositePrimaryKey("index", "number")
    index = models.ForeignKey(SearchIndex, related_name="pieces", **COMPUTED_LINK)
    number = models.PositiveIntegerField()
    arrays = models.BinaryField()

    def __str__(self) -> str:
        return f"piece {self.number} of the {self.index}"
