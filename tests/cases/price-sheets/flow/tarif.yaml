format: 1
tarif: ps03
name: Beispiel PS03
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
    einheit: EUR/(m3/h)/a
    staffel: zonen
    zeilen:
    - bis: 2
      basispreis: 2400,00
    - basispreis: 1900,00
  - kuerzel: MP
    name: Messpreis
    einheit: EUR/a
    staffel: stufen
    staffel_nach: volumenstrom
    zeilen:
    - bis: 1500
      basispreis: 80,00
    - bis: 3250
      basispreis: 130,00
    - basispreis: 210,00
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 10,00
  - bestandteil: GP
    ab: 2025-01-01
    netto: 2400,00; 1900,00
  - bestandteil: MP
    ab: 2025-01-01
    netto: 80,00; 130,00; 210,00
