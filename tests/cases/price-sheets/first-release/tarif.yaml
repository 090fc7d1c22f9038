format: 1
tarif: alt
name: Alte Schlüssel
netz: musterdorf
anmerkung: Erfunden.
versionen:
- gueltig_ab: 2024-01-01
  tageszaehlung: taggenau
  bestandteile:
  - kuerzel: GP
    name: Grundpreis
    einheit: EUR/kW/a
    staffel: zonen
    zeilen: [{bis: 15, einheit: EUR/a}, {bis: 50}, {}]
    leistung: beide
    mindestleistung: 10
    ruecklauf_faktor: max(1; 70 / (110 − T))
    ruecklauf_standard: 40
  - {kuerzel: WL, name: Warmwasserleistung, einheit: EUR/kW/a, leistung: warmwasser}
  - kuerzel: HP
    name: Hauspauschale
    einheit: EUR/a
    staffel: gebaeudeart
    zeilen: [{gebaeudearten: Reihenhaus}, {}]
  - kuerzel: MP
    name: Messpreis
    einheit: EUR/a
    je_zaehler: ja
    staffel: zaehlergroesse
    zeilen: [{bis: 2.5}, {}]
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    staffel: stufen
    zeilen: [{bis: 20}, {}]
    mindestabnahme: 9000
    mindeststunden: 700
    ruecklauf_zuschlag: 0,05 × max(0; T − 50)
    ruecklauf_standard: 40
  - {kuerzel: SU, name: Umlage, einheit: EUR/MWh, umlage: ja, gueltig_ab: 2024-03-15, gueltig_bis: 2024-10-20}
  - {kuerzel: WP, name: Heizwasser, einheit: EUR/m3}
  preise:
  - {bestandteil: GP, ab: 2024-01-01, netto: 611.17; 37.31; 29.93}
  - {bestandteil: GP, ab: 2024-08-17, netto: 640.01; 38.87; 31.13}
  - {bestandteil: WL, ab: 2024-01-01, netto: 11.11}
  - {bestandteil: HP, ab: 2024-01-01, netto: 47.50; 83.33}
  - {bestandteil: MP, ab: 2024-01-01, netto: 96.13; 181.07}
  - {bestandteil: AP, ab: 2024-01-01, netto: 11.37; 10.19}
  - {bestandteil: AP, ab: 2024-07-01, netto: 12.03; 10.91}
  - {bestandteil: SU, ab: 2024-03-15, netto: 2.51}
  - {bestandteil: WP, ab: 2024-01-01, netto: 7.77}
