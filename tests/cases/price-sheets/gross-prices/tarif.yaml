format: 1
tarif: ps25
name: Beispiel PS25
netz: musterdorf
versionen:
- gueltig_ab: 2025-01-01
  brutto: ja
  bestandteile:
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    basispreis: 11,90
  - kuerzel: GP
    name: Grundpreis
    einheit: EUR/Monat
    basispreis: 34,50
  - kuerzel: MP
    name: Messpreis
    einheit: EUR/a
    basispreis: 55,00
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    brutto: 11,90
  - bestandteil: GP
    ab: 2025-01-01
    brutto: 34,50
  - bestandteil: MP
    ab: 2025-01-01
    brutto: 55,00
