import json
from datetime import timedelta
from pathlib import Path

import pytest
from axes.models import AccessAttempt
from django.contrib.auth import get_user_model
from django.contrib.sessions.models import Session
from django.core.management import CommandError
from django.db.models import F
from django.test import Client

from equivclasses.annotation_file import export_annotations
from equivclasses.installation import load_first_annotations
from equivclasses.models import Annotation, EquivalenceClass
from tests.site.reading import command, content, csv_rows, visible_text

ADMIN = "/admin/equivclasses/annotation"
HOSTILE = '=1+1<script>alert("x")</script>'
FORMAT_1 = Path(__file__).parent / "annotations-format-1.json"


def edit_form(client, annotation):
    form = client.get(f"{ADMIN}/{annotation.pk}/change/").context["adminform"].form
    return {field.name: field.value() for field in form}


def empty_the_installation():
    Annotation.objects.all().delete()
    Annotation.history.all().delete()


def test_there_is_no_default_account(client):
    assert not get_user_model().objects.exists()
    assert client.post(f"{ADMIN}/add/", {"classlabel": "2.2.1.1", "title": "x"}).status_code == 302
    assert not Annotation.objects.filter(title="x").exists()


def test_an_annotation_shows_everywhere_as_text(curator):
    fields = dict.fromkeys(["title", "note", "reference", "tags"], HOSTILE)
    curator.post(f"{ADMIN}/add/", {"classlabel": "2.2.2.6", **fields})
    assert Annotation.objects.get(title=HOSTILE).classlabel == "2.2.2.1"
    for path in ("/class/2.2.2.1/", "/query/?p=2&n=2&m=2", f"{ADMIN}/?q=alert"):
        response = curator.get(path)
        assert HOSTILE in visible_text(response)
        assert "<script>alert" not in content(response)
    assert csv_rows(curator, "classes", p=2, n=2, m=2)[0]["annotations"].startswith("'=1+1")


def test_a_bad_label_is_refused(curator):
    response = curator.post(f"{ADMIN}/add/", {"classlabel": "2.2.9.1", "title": "x"})
    assert "at most 2^2" in visible_text(response)


def test_computed_rows_are_read_only(curator):
    row = EquivalenceClass.objects.get(classlabel="2.3.5.6")
    address = f"/admin/equivclasses/equivalenceclass/{row.pk}/change/"
    assert row.representative in visible_text(curator.get(address))
    assert curator.post(address, {"size": 1}).status_code == 403


def test_two_curators_do_not_overwrite_each_other(curator):
    annotation = Annotation.objects.first()
    address = f"{ADMIN}/{annotation.pk}/change/"
    first, second = edit_form(curator, annotation), edit_form(curator, annotation)
    assert curator.post(address, first | {"note": "first note"}).status_code == 302
    refused = curator.post(address, second | {"note": "second note"})
    assert "The saved version reads: first note" in visible_text(refused)
    annotation.refresh_from_db()
    assert annotation.note == "first note"
    kept = {field.name: field.value() for field in refused.context["adminform"].form}
    assert kept["note"] == "second note"
    assert curator.post(address, kept).status_code == 302
    assert [v.note for v in annotation.history.all()][:2] == ["second note", "first note"]


def add_form(client):
    form = client.get(f"{ADMIN}/add/?classlabel=2.2.1.1").context["adminform"].form
    return {field.name: field.value() or "" for field in form} | {"title": "typed"}


def shown(response):
    return {field.name: field.value() or "" for field in response.context["adminform"].form}


def test_a_double_click_on_save_saves_once(curator):
    typed = add_form(curator)
    assert [curator.post(f"{ADMIN}/add/", typed).status_code for _ in range(2)] == [302, 302]
    annotation = Annotation.objects.get(title="typed")
    address, edited = f"{ADMIN}/{annotation.pk}/change/", edit_form(curator, annotation)
    statuses = [curator.post(address, edited | {"note": "!"}).status_code for _ in range(2)]
    assert (statuses, [v.note for v in annotation.history.all()]) == ([302, 302], ["!", ""])


def test_text_outlasts_the_deletion_of_its_annotation(curator):
    annotation = Annotation.objects.first()
    address, typed = f"{ADMIN}/{annotation.pk}/change/", edit_form(curator, annotation)
    curator.post(f"{ADMIN}/{annotation.pk}/delete/", {"post": "yes"})
    refused = curator.post(address, typed | {"note": "typed"})
    assert "curator deleted this annotation" in visible_text(refused)
    assert not Annotation.objects.filter(uuid=annotation.uuid).exists()
    assert curator.post(address, shown(refused)).status_code == 302
    assert Annotation.objects.get(uuid=annotation.uuid).note == "typed"


def test_text_outlasts_an_expired_login(curator, django_user_model):
    user, typed = django_user_model.objects.get(), add_form(curator)
    user.set_password("right")
    user.save()
    curator.logout()
    login = curator.post(f"{ADMIN}/add/?back=1", typed)["Location"]
    assert not Annotation.objects.filter(title="typed").exists()
    again = curator.post(login, {"username": "curator", "password": "right"}, follow=True)
    assert (shown(again), "was not saved" in visible_text(again)) == (typed, True)
    assert curator.post(f"{ADMIN}/add/?back=1", shown(again)).status_code == 302
    assert shown(curator.get(f"{ADMIN}/add/?back=1"))["title"] == ""


def test_text_outlasts_a_login_in_another_tab(django_user_model):
    django_user_model.objects.create_superuser("curator", password="right")
    browser, address = Client(enforce_csrf_checks=True), f"{ADMIN}/add/?back=1"

    def token():
        return {"csrfmiddlewaretoken": browser.cookies["csrftoken"].value}

    def log_in():
        browser.get("/admin/login/")
        browser.post("/admin/login/", {"username": "curator", "password": "right"} | token())

    log_in()
    typed, old_token = add_form(browser), token()
    log_in()
    again = browser.post(address, typed | old_token, follow=True)
    assert not Annotation.objects.filter(title="typed").exists()
    assert (shown(again), "was not saved" in visible_text(again)) == (typed, True)
    browser.post(address, shown(again) | token())
    assert Annotation.objects.filter(title="typed").count() == 1


@pytest.mark.parametrize("address", ["/build/", "/admin/login/", f"{ADMIN}/add/"])
def test_any_other_expired_form_says_what_to_do(address):
    refused = Client(enforce_csrf_checks=True).post(address, {"title": "x"})
    assert (refused.status_code, "send the form again" in visible_text(refused)) == (403, True)
    assert not Session.objects.exists()


def test_a_strangers_text_is_not_kept(client):
    client.post(f"{ADMIN}/add/", {"title": "x", "proof": "served"})
    assert not Session.objects.exists()


def test_a_deleted_annotation_leads_back_to_its_class_and_its_history(curator):
    annotation = Annotation.objects.first()
    history, own_class = (
        f"{ADMIN}/{annotation.pk}/history/",
        f'href="/class/{annotation.classlabel}/"',
    )
    told = content(curator.post(f"{ADMIN}/{annotation.pk}/delete/", {"post": "yes"}, follow=True))
    assert (history in told, own_class in told) == (True, True)
    assert history in content(curator.get(f"{ADMIN}/"))
    assert curator.get(f"{ADMIN}/{annotation.pk}/change/")["Location"] == history
    assert own_class in content(curator.get(history))
    revert(curator, annotation.pk, annotation.history.earliest())
    assert "Deleted annotations" not in content(curator.get(f"{ADMIN}/"))


def test_staff_without_the_permission_are_told_what_to_ask_for(client, django_user_model):
    client.force_login(django_user_model.objects.create_user("student", is_staff=True))
    refused = client.get(f"{ADMIN}/add/")
    assert refused.status_code == 403
    assert "“student” lacks the permission" in visible_text(refused)
    assert "Can add annotation" in visible_text(refused)


def test_an_old_version_can_be_restored(curator):
    annotation = Annotation.objects.first()
    curator.post(f"{ADMIN}/{annotation.pk}/change/", edit_form(curator, annotation) | {"note": "!"})
    revert(curator, annotation.pk, annotation.history.earliest())
    assert Annotation.objects.first().note == annotation.note


def revert(client, pk, version):
    address = f"{ADMIN}/{pk}/history/{version.pk}/"
    form = client.get(address).context["adminform"].form
    return client.post(address, {field.name: field.value() for field in form})


@pytest.mark.parametrize("which", ["earliest", "latest"])
def test_a_deleted_annotation_can_be_restored(curator, which):
    annotation = Annotation.objects.first()
    curator.post(f"{ADMIN}/{annotation.pk}/delete/", {"post": "yes"})
    assert content(curator.get(f"{ADMIN}/{annotation.pk}/history/"))
    assert revert(curator, annotation.pk, getattr(annotation.history, which)()).status_code == 302
    restored = Annotation.objects.get(uuid=annotation.uuid)
    assert (restored.note, restored.history.count()) == (annotation.note, 3)


def test_one_that_an_import_has_brought_back_is_not_restored_twice(curator, tmp_path):
    annotation = Annotation.objects.first()
    command("export_annotations", tmp_path / "backup.json")
    Annotation.objects.filter(pk=annotation.pk).delete()
    command("import_annotations", tmp_path / "backup.json")
    refused = revert(curator, annotation.pk, annotation.history.earliest())
    assert "imported again" in visible_text(refused)


@pytest.mark.parametrize("path", ["x/history/", "x/history/1/", "1/history/x/", "99/history/"])
def test_a_history_that_does_not_exist_is_not_found(curator, path):
    assert curator.get(f"{ADMIN}/{path}").status_code == 404


def test_deleted_examples_do_not_come_back():
    assert Annotation.objects.count() == 4
    Annotation.objects.all().delete()
    load_first_annotations()
    assert not Annotation.objects.exists()


def test_export_and_import_keep_everything(curator, tmp_path):
    annotation = Annotation.objects.first()
    edited = edit_form(curator, annotation) | {"note": "two\nlines, ü ☃"}
    curator.post(f"{ADMIN}/{annotation.pk}/change/", edited)
    file = tmp_path / "annotations.json"
    command("export_annotations", file)
    empty_the_installation()
    assert "4 added" in command("import_annotations", file)
    assert "4 unchanged" in command("import_annotations", file)
    assert export_annotations() == file.read_text(encoding="utf-8")
    assert [v.edited_by for v in Annotation.objects.first().history.all()] == ["curator", ""]


def test_a_file_of_format_1_opens_whole():
    empty_the_installation()
    command("import_annotations", FORMAT_1)
    assert json.loads(export_annotations()) == json.loads(FORMAT_1.read_bytes())


@pytest.mark.parametrize(
    ("title", "save", "flags"),
    [
        ("Zoë’s café", lambda text: text.encode("cp1252"), []),
        ("Белок и ген", lambda text: text.encode("cp1251"), ["--encoding", "cp1251"]),
        ("NF-κB → é", lambda text: text.encode("utf-8-sig"), []),
        ("NF-κB → é", lambda text: text.encode("utf-16"), []),
        ("Zoë", lambda text: text.encode("utf-16-le"), []),
        ("NF-κB → é", lambda text: text.encode().decode("cp437").encode("utf-16"), []),
        ("Müller → Å", lambda text: text.encode().decode("cp850").encode("utf-16"), []),
        ("ν", lambda text: text.encode().decode("cp850").encode("utf-16"), ["--encoding", "cp850"]),
    ],
)
def test_import_reads_what_a_windows_shell_has_saved(tmp_path, title, save, flags):
    entry = {"classlabel": "2.2.1.1", "title": title, "note": "two\nlines"}
    text = json.dumps({"format": 1, "annotations": [entry]}, indent=2, ensure_ascii=False)
    (tmp_path / "saved.json").write_bytes(save(text.replace("\n", "\r\r\n")))
    assert "1 added" in command("import_annotations", tmp_path / "saved.json", *flags)
    assert Annotation.objects.filter(**entry).exists()


def test_import_keeps_local_edits_unless_told(tmp_path):
    command("export_annotations", tmp_path / "old.json")
    Annotation.objects.update(note="edited here")
    assert "4 differ" in command("import_annotations", tmp_path / "old.json")
    assert Annotation.objects.first().note == "edited here"
    assert "4 replaced" in command("import_annotations", tmp_path / "old.json", "--replace")
    assert Annotation.objects.first().note != "edited here"


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"classlabel": "2.2.9.1", "title": "x"}, "classlabel"),
        ({"classlabel": "2.2.1.1"}, "title"),
        ({"classlabel": "2.2.1.1", "title": 3}, "plain text"),
        ({"classlabel": "2.2.1.1", "title": "x", "notes": "y"}, "unknown"),
        ({"classlabel": "2.2.1.1", "title": "x", "uuid": "7"}, "uuid"),
        ([], "not an object"),
    ],
)
def test_a_bad_file_imports_nothing(tmp_path, entry, cause):
    entries = [{"classlabel": "2.2.1.1", "title": "good"}, entry]
    (tmp_path / "bad.json").write_text(json.dumps({"format": 1, "annotations": entries}))
    with pytest.raises(CommandError, match=f"Annotation 2: .*{cause}"):
        command("import_annotations", tmp_path / "bad.json")
    assert Annotation.objects.count() == 4


def test_logins_are_throttled(client, django_user_model):
    django_user_model.objects.create_superuser("curator", password="right")
    for password in ["wrong"] * 5 + ["right"]:
        response = client.post("/admin/login/", {"username": "curator", "password": password})
    assert (response.status_code, "Too many attempts" in visible_text(response)) == (429, True)


def test_trying_again_does_not_prolong_a_lockout(client, django_user_model):
    def log_in(password, minutes_later=0):
        AccessAttempt.objects.update(
            attempt_time=F("attempt_time") - timedelta(minutes=minutes_later)
        )
        return client.post("/admin/login/", {"username": "curator", "password": password})

    django_user_model.objects.create_superuser("curator", password="right")
    for _ in range(5):
        log_in("wrong")
    assert log_in("wrong", minutes_later=7).status_code == 429
    assert log_in("right", minutes_later=7).status_code == 429
    assert log_in("right", minutes_later=2).status_code == 302
