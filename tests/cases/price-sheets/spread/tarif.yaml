format: 1
tarif: ps04
name: Beispiel PS04
netz: musterdorf
versionen:
- gueltig_ab: 2025-01-01
  bestandteile:
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    basispreis: 10,00
  - kuerzel: GP
    name: Grundpreis
    einheit: EUR/(l/h)/a
    basispreis: 3,20
    spreizung: 55
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 10,00
  - bestandteil: GP
    ab: 2025-01-01
    netto: 3,20
