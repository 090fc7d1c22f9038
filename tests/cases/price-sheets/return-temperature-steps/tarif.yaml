format: 1
tarif: ps21
name: Beispiel PS21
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
    einheit: EUR/kW/a
    basispreis: 45,00
    ruecklauf_stufen:
    - bis: 40
      faktor: 0,9
    - bis: 52
      faktor: 1
    - bis: 62
      faktor: 1,1
    - faktor: 1,25
    ruecklauf_standard: 60
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 10,00
  - bestandteil: GP
    ab: 2025-01-01
    netto: 45,00
