"""Rows that are no data: rules, page numbers, repeated headings, totals and footers."""

import re

from core.tables.cells import Cell, folded, quoted, shown
from core.tables.headings import Layout
from core.tables.units import number_and_unit, unit_named

_TOTAL = re.compile(
    r"((gesamt|zwischen|end|jahres)?summen?|(ins)?gesamt(ergebnis|verbrauch|betrag)?|ergebnis"
    r"|(sub|grand )?totals?|sum|zusammen|anzahl|mittelwert|durchschnitt|[Σ∑Ø])(:| .*)?",
    re.IGNORECASE,
)
_RULE = re.compile(r"#(\s.*)?|```\w*|[\W_]+|(seite|page) \d+( ?(von|of|/) ?\d+)?", re.IGNORECASE)
_SERIAL = re.compile(r"[1-9][0-9]{0,3}\.?")
_MANY_COLUMNS = 5
_DAY = re.compile(r"\d[./-]\d+[./-]")


class Decoration:
    def __init__(self, layout: Layout) -> None:
        read = [(h.position, h.column) for h in layout.headings if h.column]
        self._days = [at for at, column in read if column.kind == "day"]
        self._naming = [at for at, column in read if column.kind != "number"]
        self._read = [at for at, _ in read]
        self._headings = [_folded(cells) for _, cells in layout.band.rows]
        self._is_workbook = not layout.sheet.separator

    def is_noise(self, cells: list[Cell]) -> bool:
        """Nothing worth a mention: a rule, a page number or the headings again."""
        texts = [text for cell in cells if (text := shown(cell))]
        return all(map(_RULE.fullmatch, texts)) or _folded(cells) in self._headings

    def total(self, cells: list[Cell], *, is_faulty: bool = False) -> str:
        """Describes a total row: one that is labelled so, or has only figures and names nothing.

        In a row that cannot be read as data, the label need not come first.
        """
        first = next((cell for cell in cells if cell != ""), "")
        is_labelled = isinstance(first, str) and bool(_TOTAL.fullmatch(first.strip()))
        if self._has_only_its_number(first, cells):
            return "Die Zeile hat eine Nummer, aber sonst keine Angaben"
        if not (is_labelled or is_faulty) and (
            not self._naming or self._has_any(cells, self._naming)
        ):
            return ""
        texts = {at: text for at, cell in enumerate(cells) if (text := shown(cell))}
        labels = (at for at in texts if at not in self._days or at == min(texts))
        label = next((at for at in labels if _TOTAL.fullmatch(texts[at])), None)
        read = [texts[at] for at in self._read if at in texts and at != label]
        if label is not None:
            dated = any(_DAY.search(texts.get(at, "")) for at in self._days if at != label)
            worded = any(text[0].isalpha() and not unit_named(text) for text in read)
            return "" if dated or worded else f"Summenzeile {quoted(texts[label])}"
        if not self._naming or self._has_any(cells, self._naming):
            return ""
        figures = [number_and_unit(text)[0] for text in read if not text.startswith("#")]
        if figures and not any(character.isalpha() for text in figures for character in text):
            return "Summenzeile ohne Beschriftung"
        return ""

    def _has_only_its_number(self, first: Cell, cells: list[Cell]) -> bool:
        """A row that waits for the next customer, with its formulas at 0, or a total's count."""
        if len(self._naming) < _MANY_COLUMNS or self._has_any(cells, self._naming[1:]):
            return False
        return self._has_any(cells, self._naming[:1]) and bool(_SERIAL.fullmatch(shown(first)))

    def note(self, cells: list[Cell]) -> str:
        """The text of a sentence or of "Label: value", but not of data with another separator."""
        filled = [cell for cell in cells if shown(cell)]
        if not filled or not (self._is_workbook or shown(cells[0])):
            return ""
        text = shown(filled[0])
        if len(filled) == 2:
            return text if text.endswith(":") else ""
        splits = max(str(filled[0]).count(separator) for separator in ";,\t|")
        is_sentence = re.search(r"[^\W\d]{3}.*[ :]", text) and (splits < 2 or self._is_workbook)
        return text if len(filled) == 1 and is_sentence else ""

    @staticmethod
    def _has_any(cells: list[Cell], positions: list[int]) -> bool:
        return any(at < len(cells) and cells[at] != "" for at in positions)


def _folded(cells: list[Cell]) -> list[str]:
    return [folded(text) for cell in cells if (text := shown(cell))]
