format: 1
tarif: ps20
name: Beispiel PS20
netz: musterdorf
reihen:
- code: PS20-L
  name: Lohn
  takt: jahr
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
    basispreis: 100,00
    je_vertrag: ja
    formel: GP0 × (0,4 + 0,6 L/L0)
    anpassung: 01.01.
    rundung_preis: 2
    eingangsgroessen:
    - kuerzel: L
      reihe: PS20-L
      art: kosten
      von: -12
      bis: -1
      basis: 100,0
  angegebene_werte:
  - bestandteil: GP
    ab: 2025-01-01
    werte:
      L: 110,0
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 10,00
  - bestandteil: GP
    ab: 2025-01-01
    netto: 106,00
