format: 1
tarif: ps12
name: Beispiel PS12
netz: musterdorf
versionen:
- gueltig_ab: 2024-01-01
  bestandteile:
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    staffel: stufen
    staffel_nach: verbrauch
    zeilen:
    - bis: 15000
      basispreis: 13,00
    - basispreis: 10,00
  - kuerzel: GP
    name: Grundpreis
    einheit: EUR/Monat
    staffel: stufen
    staffel_nach: verbrauch
    zeilen:
    - bis: 15000
      basispreis: 10,00
    - basispreis: 30,00
  preise:
  - bestandteil: AP
    ab: 2024-01-01
    netto: 13,00; 10,00
  - bestandteil: GP
    ab: 2024-01-01
    netto: 10,00; 30,00
