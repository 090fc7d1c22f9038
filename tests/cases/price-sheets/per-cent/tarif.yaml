format: 1
tarif: ps13
name: Beispiel PS13
netz: musterdorf
versionen:
- gueltig_ab: 2024-01-01
  bestandteile:
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    basispreis: 11,00
  - kuerzel: GP
    name: Grundpreis
    einheit: EUR/Monat
    basispreis: 40,00
  - kuerzel: EP
    name: Emissionspreis
    einheit: ct/kWh
    basispreis: 1,00
  - kuerzel: RA
    name: Mitgliederrabatt
    einheit: '%'
    basispreis: -4
    auf: AP; GP
  - kuerzel: KA
    name: Gestattungsentgelt
    einheit: '%'
    basispreis: 1,5
    auf: AP
  preise:
  - bestandteil: AP
    ab: 2024-01-01
    netto: 11,00
  - bestandteil: GP
    ab: 2024-01-01
    netto: 40,00
  - bestandteil: EP
    ab: 2024-01-01
    netto: 1,00
  - bestandteil: RA
    ab: 2024-01-01
    netto: -4
  - bestandteil: KA
    ab: 2024-01-01
    netto: 1,5
