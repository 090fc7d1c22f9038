format: 1
tarif: ps06
name: Beispiel PS06
netz: musterdorf
versionen:
- gueltig_ab: 2025-01-01
  bestandteile:
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    staffel: stufen
    staffel_nach: ruecklauf
    zeilen:
    - bis: 45
      basispreis: 9,60
    - bis: 55
      basispreis: 10,40
    - basispreis: 11,20
  - kuerzel: EP
    name: Emissionspreis
    einheit: ct/kWh
    staffel: stufen
    zeilen:
    - bis: 20
      basispreis: 0,80
    - basispreis: 0,60
  - kuerzel: GP
    name: Grundpreis
    einheit: EUR/a
    staffel: stufen
    staffel_nach: flaeche
    zeilen:
    - bis: 150
      basispreis: 320,00
    - bis: 300
      basispreis: 480,00
    - basispreis: 700,00
  - kuerzel: MP
    name: Messpreis
    einheit: EUR/a
    staffel: stufen
    staffel_nach: wohneinheiten
    zeilen:
    - bis: 2
      basispreis: 60,00
    - bis: 6
      basispreis: 95,00
    - basispreis: 140,00
  - kuerzel: SP
    name: Servicepreis
    einheit: EUR/m2/a
    staffel: stufen
    staffel_nach: leistung
    zeilen:
    - bis: 25
      basispreis: 1,10
    - basispreis: 0,90
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 9,60; 10,40; 11,20
  - bestandteil: EP
    ab: 2025-01-01
    netto: 0,80; 0,60
  - bestandteil: GP
    ab: 2025-01-01
    netto: 320,00; 480,00; 700,00
  - bestandteil: MP
    ab: 2025-01-01
    netto: 60,00; 95,00; 140,00
  - bestandteil: SP
    ab: 2025-01-01
    netto: 1,10; 0,90
