from django.db import models


class StoredStudy(models.Model):
    """One row holds a whole study, so that a change is whole or absent."""

    digest = models.CharField(max_length=64, unique=True, editable=False)
    revision = models.PositiveIntegerField(default=0, editable=False)
    size = models.PositiveBigIntegerField("bytes")
    changed = models.DateTimeField(auto_now=True)
    file = models.TextField(editable=False)
    # What the study's pages need of the file, as JSON. The two are always written together.
    outline = models.TextField(db_default="", editable=False)

    class Meta:
        verbose_name, verbose_name_plural = "study", "studies"

    def __str__(self) -> str:
        return f"Study {self.pk}"


class RecentSave(models.Model):
    """A new study of the last hour, by a keyed digest of the address that it came from."""

    address = models.CharField(max_length=64)
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Saved at {self.at}"
