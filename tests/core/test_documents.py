from io import BytesIO

import pytest
from django.contrib.contenttypes.models import ContentType
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import load_workbook

from core import documents, spreadsheet
from tests.customers.factories import make_customer


def test_a_clerk_files_a_scan_and_a_note(office):
    customer = make_customer()
    owner = [ContentType.objects.get_for_model(customer).pk, customer.pk]
    scan = SimpleUploadedFile("Vollmacht.pdf", b"%PDF-1.7 Vollmacht")
    office.post(reverse("core:document-new", args=owner), {"file": scan})
    page = office.post(reverse("core:note-new", args=owner), {"text": "<b>Anruf"}, follow=True)

    assert "&lt;b&gt;Anruf" in page.text
    url = documents.documents_of(customer).get().get_absolute_url()
    assert url in page.text
    assert office.get(url).getvalue() == b"%PDF-1.7 Vollmacht"


def test_a_changed_file_is_not_handed_out(office):
    file = documents.store(
        make_customer(), content=b"1", filename="a.txt", title="A", kind="upload"
    )
    with default_storage.open(file.file.name, "wb") as stored:
        stored.write(b"2")
    with pytest.raises(documents.DocumentDamaged):
        documents.read(file)
    assert "wurde verändert" in office.get(file.get_absolute_url()).text


def test_exported_text_is_no_formula():
    rows = [["=1+1", "01234", -5]]
    assert spreadsheet.as_csv(rows).decode("utf-8-sig") == "'=1+1;01234;-5\r\n"
    cells = load_workbook(BytesIO(spreadsheet.as_xlsx(rows))).active[1]
    assert [(c.value, c.data_type) for c in cells] == [("=1+1", "s"), ("01234", "s"), (-5, "n")]
