format: 1
tarif: ps10
name: Beispiel PS10
netz: musterdorf
versionen:
- gueltig_ab: 2025-01-01
  bestandteile:
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    staffel: zonen
    staffel_nach: verbrauch
    zeilen:
    - bis: 12000
      basispreis: 12,00
    - basispreis: 9,00
  - kuerzel: NP
    name: Netzpreis
    einheit: ct/kWh
    staffel: stufen
    staffel_nach: volllaststunden
    zeilen:
    - bis: 1500
      basispreis: 2,00
    - basispreis: 1,50
  - kuerzel: GP
    name: Grundpreis
    einheit: EUR/a
    staffel: stufen
    staffel_nach: verbrauch
    zeilen:
    - bis: 12000
      basispreis: 146,00
    - basispreis: 365,00
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 12,00; 9,00
  - bestandteil: NP
    ab: 2025-01-01
    netto: 2,00; 1,50
  - bestandteil: GP
    ab: 2025-01-01
    netto: 146,00; 365,00
