"""How much may be saved, and how often."""

from collections.abc import Mapping
from datetime import timedelta
from ipaddress import IPv6Address, ip_address, ip_network
from math import ceil

from django.conf import settings
from django.db.models import Sum
from django.utils import timezone
from django.utils.crypto import salted_hmac

from doems.rounds import size_beyond
from doems.wording import count_of
from doems_site.studies.models import RecentSave, StoredStudy

_HOUR = timedelta(hours=1)


class RefusedError(Exception):
    def __init__(self, status: int, title: str, message: str, retry_after: int = 0) -> None:
        super().__init__(message)
        self.status, self.title, self.retry_after = status, title, retry_after


def check_could_fit(content: bytes | str, options: Mapping[str, str]) -> None:
    """Refuse a file that is too large for any study, before time is spent on reading it."""
    if size := size_beyond(int(settings.STUDY_MEGABYTES * 2**20), content, options):
        _check_size(size)


def _check_size(size: int) -> None:
    if size > settings.STUDY_MEGABYTES * 2**20:
        raise RefusedError(
            413,
            "The study would be too large",
            f"The study would take about {size / 2**20:.3g} MB, but the limit is "
            f"{settings.STUDY_MEGABYTES:g} MB. Nothing was saved. Keep fewer nodes, remove a "
            "round, or start another study.",
        )


def check_room(size: int, before: int = 0) -> None:
    """Call it while holding the store's lock, so that two saves cannot share the same room.

    A study may always shrink, even past bounds that were lowered since it was saved.
    """
    if size <= before:
        return
    _check_size(size)
    total = StoredStudy.objects.aggregate(total=Sum("size"))["total"] or 0
    if total - before + size > settings.ALL_STUDIES_MEGABYTES * 2**20:
        raise RefusedError(
            507,
            "The site has no room",
            f"This site keeps {settings.ALL_STUDIES_MEGABYTES:g} MB of studies at most, and is "
            "full. Nothing was saved. Delete a study that you no longer need, or ask whoever "
            "runs the site for more room.",
        )


def count_new_study(address: str) -> None:
    """Call it while holding the store's lock."""
    now = timezone.now()
    RecentSave.objects.filter(at__lte=now - _HOUR).delete()
    who = salted_hmac("studies", _network(address), algorithm="sha256").hexdigest()
    recent = RecentSave.objects.filter(address=who).order_by("-at")
    if oldest := recent[settings.STUDIES_PER_HOUR - 1 :].first():
        seconds = ceil((oldest.at + _HOUR - now).total_seconds())
        raise RefusedError(
            429,
            "Too many new studies",
            f"The limit of new studies from one address is {settings.STUDIES_PER_HOUR} an hour. "
            f"Nothing was saved. Try again in {count_of(ceil(seconds / 60), 'minute')}; you can "
            "still add rounds to the studies that you have.",
            seconds,
        )
    RecentSave.objects.create(address=who)


def _network(address: str) -> str:
    """One IPv6 client has a whole /64 to choose from."""
    try:
        parsed = ip_address(address)
    except ValueError:
        return address
    if isinstance(parsed, IPv6Address):
        return str(parsed.ipv4_mapped or ip_network((int(parsed), 64), strict=False))
    return address
