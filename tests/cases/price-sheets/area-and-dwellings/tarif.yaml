format: 1
tarif: ps02
name: Beispiel PS02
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
    einheit: EUR/m2/a
    basispreis: 4,36
  - kuerzel: SP
    name: Servicepreis
    einheit: EUR/m2/Monat
    basispreis: 0,12
  - kuerzel: WP
    name: Wohnungspreis
    einheit: EUR/WE/a
    staffel: zonen
    zeilen:
    - bis: 4
      basispreis: 90,00
    - basispreis: 65,00
  - kuerzel: MP
    name: Messpreis
    einheit: EUR/WE/Monat
    basispreis: 1,85
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 10,00
  - bestandteil: GP
    ab: 2025-01-01
    netto: 4,36
  - bestandteil: SP
    ab: 2025-01-01
    netto: 0,12
  - bestandteil: WP
    ab: 2025-01-01
    netto: 90,00; 65,00
  - bestandteil: MP
    ab: 2025-01-01
    netto: 1,85
