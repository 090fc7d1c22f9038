format: 1
tarif: ps01
name: Beispiel PS01
netz: musterdorf
versionen:
- gueltig_ab: 2025-01-01
  bestandteile:
  - kuerzel: AP
    name: Arbeitspreis
    einheit: EUR/kWh
    basispreis: 0,10845
  - kuerzel: EP
    name: Emissionspreis
    einheit: EUR/GJ
    basispreis: 2,45
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 0,10845
  - bestandteil: EP
    ab: 2025-01-01
    netto: 2,45
