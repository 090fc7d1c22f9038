format: 1
tarif: ps16c
name: Beispiel PS16C
netz: musterdorf
versionen:
- gueltig_ab: 2025-01-01
  bestandteile:
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    basispreis: 10,00
  - kuerzel: WW
    name: Warmwasser
    einheit: EUR/m3
    basispreis: 9,50
  - kuerzel: KW
    name: Kaltwasser
    einheit: EUR/m3
    basispreis: 2,60
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 10,00
  - bestandteil: WW
    ab: 2025-01-01
    netto: 9,50
  - bestandteil: KW
    ab: 2025-01-01
    netto: 2,60
