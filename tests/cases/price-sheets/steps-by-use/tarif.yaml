format: 1
tarif: ps07
name: Beispiel PS07
netz: musterdorf
versionen:
- gueltig_ab: 2025-01-01
  bestandteile:
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    staffel: stufen
    staffel_nach: verbrauch
    zeilen:
    - bis: 8000
      basispreis: 13,10
    - bis: 25000
      basispreis: 11,60
    - basispreis: 10,90
  - kuerzel: GP
    name: Grundpreis
    einheit: EUR/a
    staffel: stufen
    staffel_nach: verbrauch
    zeilen:
    - bis: 8000
      basispreis: 70,00
    - bis: 25000
      basispreis: 190,00
    - basispreis: 365,00
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 13,10; 11,60; 10,90
  - bestandteil: GP
    ab: 2025-01-01
    netto: 70,00; 190,00; 365,00
