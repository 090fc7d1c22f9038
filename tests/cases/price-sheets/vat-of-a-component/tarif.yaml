format: 1
tarif: ps19
name: Beispiel PS19
netz: musterdorf
versionen:
- gueltig_ab: 2023-01-01
  bestandteile:
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    basispreis: 10,00
  - kuerzel: GP
    name: Grundpreis
    einheit: EUR/a
    basispreis: 300,00
    ust: waerme
  - kuerzel: SP
    name: Wartung
    einheit: EUR/a
    basispreis: 200,00
    ust: regel
  - kuerzel: TP
    name: Trinkwasserpauschale
    einheit: EUR/a
    basispreis: 100,00
    ust: ermaessigt
  - kuerzel: DP
    name: Durchlaufender Posten
    einheit: EUR/a
    basispreis: 50,00
    ust: keine
  preise:
  - bestandteil: AP
    ab: 2023-01-01
    netto: 10,00
  - bestandteil: GP
    ab: 2023-01-01
    netto: 300,00
  - bestandteil: SP
    ab: 2023-01-01
    netto: 200,00
  - bestandteil: TP
    ab: 2023-01-01
    netto: 100,00
  - bestandteil: DP
    ab: 2023-01-01
    netto: 50,00
