format: 1
tarif: ps09
name: Beispiel PS09
netz: musterdorf
versionen:
- gueltig_ab: 2025-01-01
  bestandteile:
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    staffel: stufen
    staffel_nach: volllaststunden
    zeilen:
    - bis: 1400
      basispreis: 9,80
    - bis: 2200
      basispreis: 8,70
    - basispreis: 8,10
  - kuerzel: NP
    name: Netzpreis
    einheit: ct/kWh
    staffel: zonen
    staffel_nach: volllaststunden
    zeilen:
    - bis: 1000
      basispreis: 2,00
    - basispreis: 1,25
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 9,80; 8,70; 8,10
  - bestandteil: NP
    ab: 2025-01-01
    netto: 2,00; 1,25
