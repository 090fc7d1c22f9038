format: 1
tarif: moorbach
name: Bioenergiedorf Moorbach
netz: moorbach
anmerkung: Erfunden.
reihen:
- {code: HOLZ, name: Hackschnitzel, takt: quartal, basisjahr: 2015}
- {code: WAERME, name: Wärmepreis, takt: monat}
- {code: LOHN, name: Lohn, takt: stichtag}
versionen:
- gueltig_ab: 01.01.2024
  tageszaehlung: 30
  bestandteile:
  - kuerzel: LP
    name: Leistungspreis
    einheit: EUR/kW/Monat
    formel: LP0 · (0,55 + 0,45 L/L0)
    anpassung: 01.07.
    rundung_glieder: 2
    rundung_preis: 2
    eingangsgroessen:
    - {kuerzel: L, reihe: LOHN, art: kosten, fenster: stand, basis: 21}
    staffel: stufen
    zeilen:
    - {bis: 20, basispreis: 4.00}
    - {bis: 100, basispreis: 3.00}
    mindestleistung: 10
    leistung: beide
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    formel: AP_alt × (0,6 H/H_alt + 0,4 min(W/W_alt; 1,05))
    anpassung: 01.01.; 01.07.
    rundung_preis: 3
    eingangsgroessen:
    - {kuerzel: H, reihe: HOLZ, art: brennstoff, von: -6, bis: -1, basisjahr: 2015}
    - {kuerzel: W, reihe: WAERME, art: markt, fenster: gewichtet, von: -2, bis: -1, gewichte: [1, 3]}
    mindeststunden: 800
    ruecklauf_zuschlag: 0,05 max(0; T − 55)
    ruecklauf_standard: 50
    ruecklauf_hoechstens: 65
  - kuerzel: SU
    name: Speicherumlage
    einheit: EUR/MWh
    umlage: ja
    gueltig_ab: 2024-03-15
    gueltig_bis: 2024-10-20
  - kuerzel: HA
    name: Hausanschluss
    einheit: EUR/m
  preise:
  - {bestandteil: LP, ab: 2024-01-01, netto: 4.00; 3.00}
  - {bestandteil: AP, ab: 2024-01-01, netto: "9,000"}
  - {bestandteil: SU, ab: 2024-03-15, netto: 2.50}
  - {bestandteil: HA, ab: 2024-01-01, netto: 310}
