format: 1
tarif: ps15
name: Beispiel PS15
netz: musterdorf
versionen:
- gueltig_ab: 2025-01-01
  bestandteile:
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    basispreis: 10,20
    medium: waerme
  - kuerzel: EP
    name: Emissionspreis
    einheit: ct/kWh
    basispreis: 0,90
  - kuerzel: KP
    name: Kältepreis
    einheit: ct/kWh
    basispreis: 6,40
    medium: kaelte
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 10,20
  - bestandteil: EP
    ab: 2025-01-01
    netto: 0,90
  - bestandteil: KP
    ab: 2025-01-01
    netto: 6,40
