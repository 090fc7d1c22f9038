from core import documents
from tests.contracts.factories import make_contract
from tests.core.factories import make_user


def file_with(contract, title):
    return documents.store(contract, content=b"%PDF", filename="a.pdf", title=title, kind="letter")


def test_the_customers_page_has_the_letters_of_the_contracts_that_the_user_may_see(client, db):
    here = make_contract()
    elsewhere = make_contract(customer=here.customer)
    supplier = here.supply_point.network.supplier
    assert elsewhere.supply_point.network.supplier != supplier
    own = file_with(here, "Mahnung <b>eins")
    file_with(elsewhere, "Brief des anderen Versorgers")
    file_with(make_contract(), "Brief an den Nachbarn")

    client.force_login(make_user(suppliers=[supplier]))
    page = client.get(here.customer.get_absolute_url()).text
    assert f'<a href="{own.get_absolute_url()}">Mahnung &lt;b&gt;eins</a>' in page
    assert "anderen Versorgers" not in page

    client.force_login(make_user())
    page = client.get(here.customer.get_absolute_url()).text
    assert "anderen Versorgers" in page and "Nachbarn" not in page
