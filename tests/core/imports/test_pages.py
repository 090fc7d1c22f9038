from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from core import jobs, tables
from core.imports import storage
from core.models import Import, Job
from core.rights import Role
from tests.core.factories import make_user
from tests.networks.factories import make_supplier

pytestmark = pytest.mark.usefixtures("importer")
UPLOAD = "/importe/neu/summen/"


def upload(client, text):
    file = SimpleUploadedFile("summen.csv", text.encode("cp1252"))
    return client.post(UPLOAD, {"file": file}, follow=True)


def press(client, page, step, **values):
    """Sends the preview's form as a browser would, lets the job run and returns the next page."""
    shown = {field.name: field.value() or "" for field in page.context["form"]}
    response = client.post(page.request["PATH_INFO"], {**shown, **values, "step": step})
    jobs.run_pending()
    return client.get(response.url)


def test_upload_preview_check_import(office, stored):
    preview = upload(office, "Name;Anzahl\n<b>Größe;1200\n")
    assert "&lt;b&gt;Größe" in preview.text and "1.200" in preview.text
    checked = press(office, preview, "check", double="on")
    assert "Geprüft: 1 neu" in checked.text and stored() == {}
    record = Import.objects.get()
    running = office.post(f"/importe/{record.pk}/starten/", follow=True)
    assert "wartet auf seinen Start" in running.text
    assert "läuft bereits" in office.post(f"/importe/{record.pk}/starten/", follow=True).text
    jobs.run_pending()
    assert "Importiert: 1 neu" in office.get(record.get_absolute_url()).text
    assert stored() == {"<b>Größe": 2400}
    assert not storage.path_of(record).exists()
    assert "summen.csv" in office.get("/importe/").text


def test_a_job_that_starts_again_keeps_its_result(office):
    press(office, upload(office, "Name;Anzahl\na;1\n"), "import")
    Job.objects.update(state=Job.State.QUEUED)
    assert jobs.run_pending() == 1
    assert Import.objects.get().result.created == 1


def test_a_mapping_is_remembered(office, stored):
    preview = upload(office, "Wer;Anzahl\na;1\n")
    assert "Es fehlt die Spalte „Name“" in preview.text
    preview = press(office, preview, "preview", column_0="name")
    assert "Es fehlt" not in preview.text
    press(office, preview, "import")
    press(office, upload(office, "Anzahl;WER\n2;b\n"), "import")
    press(office, upload(office, "Wer;Name;Anzahl\nx;c;3\n"), "import")
    assert stored() == {"a": 1, "b": 2, "c": 3}


def test_the_user_chooses_the_number_style(office, stored):
    preview = upload(office, "Name;Anzahl\na;12.345\n")
    assert "mehrdeutig" in preview.text
    press(office, preview, "import", numbers="de")
    assert stored() == {"a": 12345}


def test_errors_can_be_downloaded_and_the_good_rows_taken(office, stored):
    result = press(office, upload(office, "Name;Anzahl\n=1+1;1\n=1+1;2\n"), "import")
    assert "Es wurde nichts gespeichert" in result.text and stored() == {}
    url = Import.objects.get().get_absolute_url()
    listed = office.get(f"{url}fehlerliste/?format=csv").getvalue().decode()
    assert "Fehler;3;Anzahl;'=1+1 steht schon anders da." in listed
    assert list(tables.raw_rows(office.get(f"{url}fehlerliste/").getvalue()))[1][1][1] == 3
    office.post(f"{url}starten/", {"good_rows": ""})
    jobs.run_pending()
    assert stored() == {"=1+1": 1}
    assert Import.objects.get().state == Import.State.PARTIAL


@pytest.mark.parametrize("query", ["", "?format=csv"])
def test_the_template_is_read_by_its_importer(office, importer, query):
    table = tables.Table(office.get(f"{UPLOAD}vorlage/{query}").getvalue(), importer.columns)
    assert list(table) == [] and table.layout.recognised == 2


def test_a_pdf_is_refused_at_the_upload(office):
    assert "Die Datei ist ein PDF" in upload(office, "%PDF-1.7").text
    assert not Import.objects.exists()


def test_old_uploads_are_removed(office):
    upload(office, "Name;Anzahl\na;1\n")
    record = Import.objects.get()
    storage.remove_old(timezone.now() + timedelta(days=13))
    assert storage.path_of(record).exists()
    storage.remove_old(timezone.now() + timedelta(days=15))
    assert "erneut hoch" in office.post(f"/importe/{record.pk}/starten/", follow=True).text


def test_each_import_needs_its_own_right(office, client, stored):
    upload(office, "Name;Anzahl\na;1\n")
    url = Import.objects.get().get_absolute_url()
    client.force_login(make_user(role=Role.TECHNICIAN))
    assert UPLOAD not in client.get("/importe/").text
    for address in (UPLOAD, f"{url}vorschau/", f"{url}starten/"):
        assert client.post(address, {"step": "import"}).status_code == 403
    assert not Job.objects.exists()


def test_another_suppliers_staff_does_not_see_the_file(office, client):
    press(office, upload(office, "Name;Anzahl\na;x\n"), "check")
    url = Import.objects.get().get_absolute_url()
    client.force_login(make_user(suppliers=[make_supplier()]))
    assert "summen.csv" not in client.get("/importe/").text
    for tail in ("", "vorschau/", "fehlerliste/"):
        assert client.get(url + tail).status_code == 404
