from core.admin_bases import register_editable, register_read_only
from payments.dunning.forms import RulesForm
from payments.dunning.models import DunningNotice, DunningRules, DunningRun, Hold, Suspension

register_editable(DunningRules, form=RulesForm, may_add=False)
register_read_only(DunningRun)
register_read_only(DunningNotice, "contract__number")
register_read_only(Hold, "contract__number")
register_read_only(Suspension, "contract__number")
