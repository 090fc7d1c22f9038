format: 1
tarif: ps08
name: Beispiel PS08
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
    - bis: 10000
      basispreis: 12,00
    - bis: 30000
      basispreis: 10,50
    - basispreis: 9,00
  preise:
  - bestandteil: AP
    ab: 2025-01-01
    netto: 12,00; 10,50; 9,00
