from contracts import providers
from workflows.mistakes import bills, events

providers.invoices_resting_on(bills.numbers_resting_on)
providers.consequences(events.consequences)
providers.take_back(events.take_back)
providers.revoked(events.reopen_order)
