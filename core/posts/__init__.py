"""What stands between a sent form and its operation: second posts, stale pages and slips.

`{% post_fields form %}` puts three hidden fields into a page. A post without them is taken as it
is, so that programs need not know them.
"""

TOKEN = "token"
SEEN = "seen_values"
CONFIRMED = "doubts_confirmed"
