import billing.account.wiring
import billing.disclosures.wiring
import billing.documents.wiring
import billing.einvoice.wiring
import billing.instalments.wiring
import billing.invoices.wiring
import billing.one_offs.wiring
import billing.outdated.wiring
import billing.price_rounds.wiring
import billing.runs.wiring
import billing.takeover.wiring
import billing.trials.wiring  # noqa: F401
