"""The features that a new installation starts without. The portal registers its own."""

from billing.one_offs.models import OneOffLine
from billing.outdated.models import OutdatedInvoice
from commissioning.models import Case, Rulebook
from contracts.models import Contract, DefaultTemplate, Easement, Key, SignedText, TemplateVersion
from core.features import Feature
from customers.models import Mandate
from meters.models import Gateway, MeterFault, MeterTest, SeasonalProfile
from office.api.models import ApiToken
from payments.bookkeeping.models import DatevSettings, UnbilledReport
from payments.dunning.models import DunningRules, DunningRun, Hold, Suspension
from payments.refunds.models import RefundBatch
from tariffs.models import Series, StatedValue
from workflows.interruptions.models import Interruption
from workflows.metering.models import ExcessCharge, UsageNotice
from workflows.privacy.models import Erasure

FEATURES = (
    Feature(
        "debits",
        "Lastschriften und Erstattungen",
        "Abschläge und Rechnungen per SEPA einziehen, Guthaben gesammelt auszahlen.",
        ["payments:debit-batches", "payments:refund-batches", "customers:mandates"],
        [Mandate.objects.all(), RefundBatch.objects.all()],
    ),
    Feature(
        "dunning",
        "Mahnwesen",
        "Mahnläufe, Verzugszinsen, Vertragsstrafen und Versorgungssperren.",
        [
            "payments:dunning-*",
            "payments:suspension*",
            "payments:holds",
            "payments:warnings",
            "payments:interest",
            "payments:penalty",
        ],
        [model.objects.all() for model in (DunningRun, DunningRules, Hold, Suspension)],
    ),
    Feature(
        "bookkeeping",
        "DATEV und Auswertungen",
        "Buchungsstapel für die Steuerberatung, Kennzahlen, Erlöse, Altersstruktur und Abgrenzung.",
        [
            "payments:reports",
            "payments:report-*",
            "payments:unbilled-*",
            "payments:datev-*",
            "workflows:figures",
            "workflows:figures*",
        ],
        [DatevSettings.objects.all(), UnbilledReport.objects.all()],
    ),
    Feature(
        "one-offs",
        "Einmalposten und überholte Rechnungen",
        "Listen dessen, was auf eine Rechnung wartet oder sich seit einer geändert hat.",
        ["billing:one-offs", "billing:outdated"],
        [OneOffLine.objects.all(), OutdatedInvoice.objects.all()],
    ),
    Feature(
        "indices",
        "Preisänderungsklauseln",
        "Indexreihen, die Übersicht aller Preise und ihre Prüfung gegen die Formel.",
        ["tariffs:series*", "tariffs:fetch", "tariffs:prices", "tariffs:check"],
        [Series.objects.all(), StatedValue.objects.all()],
    ),
    Feature(
        "templates",
        "Vertragsvorlagen und Fristen",
        "Eigene Vertragstexte mit Laufzeit und Abschlagsterminen, und der Kalender aller Fristen.",
        ["contracts:template*", "contracts:library*", "contracts:deadlines"],
        [
            SignedText.objects.all(),
            DefaultTemplate.objects.all(),
            TemplateVersion.objects.filter(published_on=None),
            Contract.objects.filter(state__in=[Contract.State.DRAFT, Contract.State.SENT]),
        ],
    ),
    Feature(
        "commissioning",
        "Neue Hausanschlüsse",
        "Vom Antrag über Angebot und Abnahme bis zur Inbetriebnahme und Stilllegung.",
        ["commissioning:*"],
        [Case.objects.all(), Rulebook.objects.all()],
    ),
    Feature(
        "meters",
        "Zählerverwaltung",
        "Lager, Eichfristen, Befundprüfungen, Störungen, auffällige Stände, Jahreszeitenprofile.",
        [
            "meters:meters",
            "meters:calibration",
            "meters:review",
            "meters:faults",
            "meters:test*",
            "meters:profile*",
        ],
        [MeterFault.objects.all(), MeterTest.objects.all(), SeasonalProfile.objects.all()],
    ),
    Feature(
        "gateways",
        "Fernauslesung",
        "Gateways und die monatliche Verbrauchsinformation.",
        ["meters:gateway*", "meters:unknown*", "workflows:usage-notice*"],
        [Gateway.objects.all(), UsageNotice.objects.all()],
    ),
    Feature(
        "network",
        "Netzbetrieb",
        "Unterbrechungen, Netzverluste, Grenzwerte, Schlüssel und Dienstbarkeiten.",
        [
            "workflows:interruption*",
            "workflows:over-*",
            "meters:losses*",
            "contracts:key*",
            "contracts:easement",
        ],
        [model.objects.all() for model in (Interruption, ExcessCharge, Key, Easement)],
    ),
    Feature(
        "api",
        "Schnittstelle für Programme",
        "Schlüssel, mit denen andere Programme die API lesen und beschreiben.",
        ["office:api-token*"],
        [ApiToken.objects.all()],
    ),
    Feature(
        "administration",
        "Verwaltung",
        "Protokoll, Hintergrundprozesse, Löschungen, gesetzliche Sätze und Django-Admin.",
        ["core:audit", "core:jobs", "workflows:erasures", "tariffs:rates", "admin:index"],
        [Erasure.objects.all()],
    ),
)
