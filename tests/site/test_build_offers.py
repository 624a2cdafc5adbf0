"""Who is offered which build. tests/system/test_processes.py runs one."""

import time

import pytest
from django.template.loader import render_to_string

from doems_site.builds.models import VisitorSlice
from doems_site.builds.offers import disk_for, offer_for, sizes_text
from doems_site.builds.views import JOB
from doems_site.serving import claims
from equivclasses.models import Slice
from tests.site.reading import visible_text


def offered(p, n, sizes, curator=False):
    offer = offer_for(p, n, sizes, curator=curator)
    return sizes_text(offer.slices), sizes_text(offer.withheld)


def shown(client, p, n, sizes):
    request = client.get("/glossary/").wsgi_request
    return render_to_string("builds/offer.html", {"p": p, "n": n, "sizes": sizes}, request)


def test_a_visitor_is_offered_the_quick_slices_and_a_curator_all_that_can_be_stored():
    assert offered(2, 5, [1, 2, 16, 31]) == ("1-2, 31", "16")
    assert offered(2, 5, [1, 2, 16, 31], curator=True) == ("1-2, 16, 31", "")
    assert offered(2, 6, [30], curator=True) == offered(2, 3, [4]) == ("", "")


@pytest.mark.parametrize(("p", "n", "m"), [(2, 23, 1), (2, 26, 1), (19, 2, 357), (97, 2, 4)])
def test_few_classes_do_not_make_a_build_small(p, n, m):
    assert offered(p, n, [m]) == ("", str(m))


def test_only_what_visitors_have_had_stored_counts_against_their_allowance(settings):
    size = disk_for([Slice.of(2, 5, 4)])
    settings.BUILD_MEGABYTES = 1.5 * size / 10**6
    VisitorSlice(Slice.of(2, 5, 3).id, size).save()  # never finished
    assert offered(2, 5, [4]) == ("4", "")
    VisitorSlice(Slice.of(3, 3, 5).id, size).save()
    assert offered(2, 5, [1, 4]) == ("1", "4")


def test_an_allowance_of_zero_leaves_builds_to_curators(client, settings, django_user_model):
    assert "Build it" in shown(client, 5, 1, [2])
    settings.BUILD_MEGABYTES = 0
    assert "Build it" not in shown(client, 5, 1, [2])
    refused = client.post("/build/", {"p": 5, "n": 1, "m": 2})
    assert (refused.status_code, "cannot start builds" in visible_text(refused)) == (403, True)
    client.force_login(django_user_model.objects.create_superuser("curator"))
    assert "Build it" in shown(client, 5, 1, [2])


def test_there_is_one_build_at_a_time(client):
    job = claims.Job(JOB, "1", "Building another", takes_slot=False, asked=time.time())
    claims.claim(job)
    try:
        assert "Building another" in shown(client, 5, 1, [2])
        assert client.post("/build/", {"p": 5, "n": 1, "m": 2}).status_code == 409
    finally:
        claims.release(job)


@pytest.mark.parametrize(
    ("given", "status"),
    [({"m": 16}, 403), ({"m": "1-999999999"}, 400), ({"m": "x"}, 400), ({"p": 4, "m": 1}, 400)],
)
def test_a_build_that_was_not_offered_is_refused(client, given, status):
    assert client.post("/build/", {"p": 2, "n": 5} | given).status_code == status


def test_the_way_back_stays_on_this_site(client):
    response = client.post("/build/", {"p": 2, "n": 3, "m": 4, "back": "//example.org/"})
    assert response["Location"] == "/query/?p=2&n=3&m=4"
