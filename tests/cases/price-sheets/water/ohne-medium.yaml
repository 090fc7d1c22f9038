format: 1
tarif: ps16b
name: Beispiel PS16B
netz: musterdorf
versionen:
- gueltig_ab: 2025-01-01
  bestandteile:
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    basispreis: 10,00
  - kuerzel: WP
    name: Wasser
    einheit: EUR/m3
    basispreis: 3,00
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 10,00
  - bestandteil: WP
    ab: 2025-01-01
    netto: 3,00
