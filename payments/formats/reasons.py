"""Why a bank sent a payment back."""

import re
from dataclasses import dataclass

from payments.formats.text import folded


@dataclass(frozen=True, slots=True)
class Reason:
    words: str
    stops_collection: bool = False
    """Another debit under the same mandate would fail again, or would not be authorised."""
    ours: bool = False
    """The fault is not the customer's, so the fee is no damage that they owe (BGB § 280 (1))."""


_REASONS = {
    "AC01": Reason("Die IBAN ist fehlerhaft", stops_collection=True),
    "AC04": Reason("Das Konto ist aufgelöst", stops_collection=True),
    "AC06": Reason("Das Konto ist gesperrt", stops_collection=True),
    "AC13": Reason("Die Kontoart lässt diese Lastschrift nicht zu", stops_collection=True),
    "AG01": Reason("Lastschriften sind für dieses Konto nicht erlaubt", stops_collection=True),
    "AG02": Reason("Die Auftragsart war unzulässig", ours=True),
    "AGNT": Reason("Der Auftrag ging an die falsche Bank", ours=True),
    "AM04": Reason("Das Konto war nicht gedeckt"),
    "AM05": Reason("Die Lastschrift wurde doppelt eingereicht", ours=True),
    "BE01": Reason("Name und Konto passen nicht zusammen", stops_collection=True),
    "BE04": Reason("Die Anschrift des Zahlungsempfängers fehlte", ours=True),
    "BE05": Reason("Die Gläubiger-Identifikationsnummer ist ungültig", ours=True),
    "BE06": Reason("Die Bank kennt den Kontoinhaber nicht", stops_collection=True),
    "CNOR": Reason("Die Bank des Zahlungsempfängers ist nicht erreichbar", ours=True),
    "CURR": Reason("Die Währung war falsch", ours=True),
    "CUST": Reason("Der Einreicher hat den Auftrag zurückgerufen", ours=True),
    "CUTA": Reason("Der Auftrag wurde nach einer Nachforschung zurückgerufen", ours=True),
    "DNOR": Reason("Die Bank nimmt nicht am Lastschriftverfahren teil", stops_collection=True),
    "DUPL": Reason("Die Zahlung wurde doppelt ausgeführt", ours=True),
    "ED05": Reason("Die Verrechnung zwischen den Banken ist gescheitert", ours=True),
    "FF01": Reason("Die Datei war fehlerhaft", ours=True),
    "FF05": Reason("Die Lastschriftart war falsch", ours=True),
    "FOCR": Reason("Der Auftrag wurde zurückgerufen", ours=True),
    "FRAD": Reason("Der Auftrag wurde wegen Betrugsverdachts zurückgerufen", ours=True),
    "MD01": Reason("Es liegt kein gültiges Mandat vor", stops_collection=True),
    "MD02": Reason("Die Mandatsangaben waren fehlerhaft", stops_collection=True, ours=True),
    "MD06": Reason("Der Kontoinhaber hat der Abbuchung widersprochen", stops_collection=True),
    "MD07": Reason("Der Kontoinhaber ist verstorben", stops_collection=True),
    "MS02": Reason("Der Kontoinhaber hat die Abbuchung abgelehnt", stops_collection=True),
    "MS03": Reason("Die Bank nennt keinen Grund (häufig fehlende Deckung)"),
    "RC01": Reason("Die BIC ist fehlerhaft", stops_collection=True),
    "RR01": Reason("Vorgeschriebene Angaben zum Konto fehlten", ours=True),
    "RR02": Reason("Name oder Anschrift des Kontoinhabers fehlten", ours=True),
    "RR03": Reason("Name oder Anschrift des Zahlungsempfängers fehlten", ours=True),
    "RR04": Reason("Aufsichtsrechtliche Gründe stehen entgegen", stops_collection=True),
    "SL01": Reason("Der Kontoinhaber hat solche Lastschriften gesperrt", stops_collection=True),
    "TECH": Reason("Der Auftrag beruhte auf einem technischen Fehler", ours=True),
    "TM01": Reason("Der Auftrag kam nach Annahmeschluss an", ours=True),
    "UPAY": Reason("Die Zahlung war nicht berechtigt", ours=True),
}

# German banks give the reason as "Textschlüsselergänzung" in MT940 and in camt's own code.
_NATIONAL_CODES = {
    "901": "AC01", "902": "AC04", "903": "AC06", "904": "AG01", "905": "AG02", "906": "AM04",
    "907": "AM05", "908": "BE04", "909": "MD01", "910": "MD02", "911": "FF01", "912": "MD06",
    "913": "MD07", "914": "MS03", "915": "RC01", "916": "TM01", "917": "RR04", "918": "SL01",
    "919": "FOCR", "920": "DUPL", "921": "TECH", "922": "FRAD", "923": "AGNT", "924": "CURR",
    "925": "CUST", "926": "CUTA", "927": "UPAY", "928": "BE05", "929": "BE06", "930": "AC13",
    "931": "FF05", "932": "DNOR", "933": "CNOR",
}  # fmt: skip
_VAGUE_CODES = ("914", "917")
"""Each stands for several ISO codes."""
_OTHER_REASONS = re.compile("9[0-8][0-9]")
"""From 990 on, the field tells a debit's sequence instead."""

_PHRASES = {
    "KONTOAUFGELOEST": "AC04",
    "KONTOERLOSCHEN": "AC04",
    "KONTOGESPERRT": "AC06",
    "IBANFEHLERHAFT": "AC01",
    "KONTONUMMERFEHLERHAFT": "AC01",
    "KEINGUELTIGESMANDAT": "MD01",
    "KEINMANDAT": "MD01",
    "WIDERSPRUCH": "MD06",
    "VERSTORBEN": "MD07",
    "DECKUNG": "AM04",
    "SONSTIGEGRUENDE": "MS03",
}

_RETURN_WORDS = re.compile(
    "RUECKLASTSCHR|RUECKBELAST|RETOURE|LASTSCHRIFTRUECK|RUECKUEBERW|RUECKGABE"
)
_RETURNED_DEBIT = re.compile("RUECKLASTSCHR|RUECKBELAST|LASTSCHRIFTRUECK")
_RETURN_TRANSACTION_CODES = {"108", "109", "159"}


def reason_for(code: str) -> Reason:
    if code in _REASONS:
        return _REASONS[code]
    if not code:
        return Reason("Die Bank nennt keinen Grund")
    # Whose fault it was is unknown, so the customer is not charged.
    return Reason(f"Die Bank nennt den Code {code}", ours=True)


def known_reasons() -> list[tuple[str, str]]:
    return sorted(((code, reason.words) for code, reason in _REASONS.items()), key=lambda r: r[1])


def means_return(booking_text: str, transaction_code: str = "") -> bool:
    return transaction_code in _RETURN_TRANSACTION_CODES or bool(
        _RETURN_WORDS.search(folded(booking_text))
    )


def names_returned_debit(purpose: str) -> bool:
    """For files without a booking text. A purpose can speak of other things given back."""
    return bool(_RETURNED_DEBIT.search(folded(purpose)))


def return_code(*, national: str = "", text: str = "") -> str:
    """The ISO code, for formats that have no field for it. One that the text names comes first."""
    for word in re.findall(r"\b[A-Z]{2}[0-9]{2}\b", text):
        if word in _REASONS:
            return str(word)
    coded = _NATIONAL_CODES.get(national, "")
    if coded and national not in _VAGUE_CODES:
        return coded
    letters = folded(text)
    worded = next((code for phrase, code in _PHRASES.items() if phrase in letters), "")
    return worded or coded or (national if _OTHER_REASONS.fullmatch(national) else "")
