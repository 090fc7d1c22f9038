format: 1
tarif: ps24
name: Beispiel PS24
netz: musterdorf
versionen:
- gueltig_ab: 2025-01-01
  tageszaehlung: taggenau
  bestandteile:
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    basispreis: 10,00
  - kuerzel: GP
    name: Grundpreis
    einheit: EUR/Monat
    basispreis: 46,50
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 10,00
  - bestandteil: GP
    ab: 2025-01-01
    netto: 46,50
