format: 1
tarif: ps18
name: Beispiel PS18
netz: musterdorf
versionen:
- gueltig_ab: 2025-01-01
  bestandteile:
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    basispreis: 10,40
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 10,40
