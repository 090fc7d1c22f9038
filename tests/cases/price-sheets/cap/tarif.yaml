format: 1
tarif: ps14
name: Beispiel PS14
netz: musterdorf
versionen:
- gueltig_ab: 2025-01-01
  bestandteile:
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    basispreis: 11,00
  - kuerzel: GP
    name: Grundpreis
    einheit: EUR/Monat
    basispreis: 70,00
  - kuerzel: MP
    name: Messpreis
    einheit: EUR/Monat
    basispreis: 5,00
  - kuerzel: HP
    name: Höchstpreis
    einheit: ct/kWh
    basispreis: 28,00
    hoechstpreis: ja
    auf: AP; GP
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 11,00
  - bestandteil: GP
    ab: 2025-01-01
    netto: 70,00
  - bestandteil: MP
    ab: 2025-01-01
    netto: 5,00
  - bestandteil: HP
    ab: 2025-01-01
    netto: 28,00
