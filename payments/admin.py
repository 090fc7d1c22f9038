import payments.bookkeeping.admin
import payments.debits.admin
import payments.dunning.admin
import payments.refunds.admin
import payments.statements.admin  # noqa: F401
