format: 1
tarif: ps11
name: Beispiel PS11
netz: musterdorf
versionen:
- gueltig_ab: 2024-01-01
  bestandteile:
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    staffel: zonen
    staffel_nach: verbrauch
    zeilen:
    - bis: 10000
      basispreis: 12,00
    - basispreis: 9,00
  preise:
  - bestandteil: AP
    ab: 2024-01-01
    netto: 12,00; 9,00
  - bestandteil: AP
    ab: 2025-04-01
    netto: 14,00; 10,00
