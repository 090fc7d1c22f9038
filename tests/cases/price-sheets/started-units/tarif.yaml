format: 1
tarif: ps05
name: Beispiel PS05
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
    basispreis: 88,00
    je_angefangene: 2,5
  - kuerzel: SP
    name: Servicepreis
    einheit: EUR/kW/a
    staffel: zonen
    zeilen:
    - bis: 3
      basispreis: 20,00
    - basispreis: 15,00
    je_angefangene: 2,5
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 10,00
  - bestandteil: GP
    ab: 2025-01-01
    netto: 88,00
  - bestandteil: SP
    ab: 2025-01-01
    netto: 20,00; 15,00
