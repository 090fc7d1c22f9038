format: 1
tarif: ps17
name: Beispiel PS17
netz: musterdorf
versionen:
- gueltig_ab: 2025-01-01
  bestandteile:
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    basispreis: 10,00
  - kuerzel: WG
    name: Grundpreis Warmwasser
    einheit: EUR/a
    basispreis: 73,00
    medium: warmwasser
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 10,00
  - bestandteil: WG
    ab: 2025-01-01
    netto: 73,00
