format: 1
tarif: kehl-huehnerbund
name: Nahwärme Kehl Hühnerbund
netz: kehl-huehnerbund
anmerkung: Beispiel mit Zahlen aus dem Preisblatt der Wärmegesellschaft Kehl.
reihen:
- code: GP-X008
  name: Erzeugerpreise für Investitionsgüter
  takt: monat
  basisjahr: 2021
  genesis_tabelle: 61241-0004
  genesis_merkmal: GP19N2
- code: GP19-351113
  name: Erzeugerpreise für Strom an gewerbliche Anlagen
  takt: monat
  basisjahr: 2021
  genesis_tabelle: 61241-0006
  genesis_merkmal: GP19M6
- code: CC13-77
  name: Wärmepreisindex
  takt: monat
  basisjahr: 2020
  genesis_tabelle: 61111-0006
  genesis_merkmal: CC13B1
- code: TV-V-8-2
  name: Stundenlohn nach TV-V, Entgeltgruppe 8, Stufe 2
  takt: stichtag
  einheit: EUR
  quelle: Vereinigung der kommunalen Arbeitgeberverbände (www.vka.de), Tarifvertrag
    Versorgungsbetriebe, Anlage 3, Stundenentgelt West, Gruppe 8, Stufe 2
versionen:
- gueltig_ab: 2025-01-01
  bestandteile:
  - kuerzel: GP
    name: Grundpreis
    einheit: EUR/kW/a
    basispreis: 115,00
    formel: GP0 × (0,70 INV/111,99 + 0,30 L/22,27)
    anpassung: 01.01.
    rundung_preis: 2
    eingangsgroessen:
    - kuerzel: INV
      name: Investitionsgüter
      reihe: GP-X008
      art: kosten
      von: -21
      bis: -10
      basis: 111,99
      basisjahr: 2021
      rundung: 2
    - kuerzel: L
      name: Stundenlohn in €
      reihe: TV-V-8-2
      art: kosten
      von: -21
      bis: -10
      basis: 22,27
      rundung: 2
    anmerkung: Leistung über die vereinbarte hinaus und nachgefülltes Netzwasser werden gesondert
      berechnet.
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    basispreis: 10,85
    formel: AP0 × (0,85 IS/133,20 + 0,15 ZH/161,57)
    anpassung: 01.01.
    rundung_preis: 2
    eingangsgroessen:
    - kuerzel: IS
      name: Strom
      reihe: GP19-351113
      art: brennstoff
      von: -15
      bis: -4
      basis: 133,20
      basisjahr: 2021
      rundung: 2
    - kuerzel: ZH
      name: Wärmepreisindex
      reihe: CC13-77
      art: markt
      von: -15
      bis: -4
      basis: 161,57
      basisjahr: 2020
      rundung: 2
    anmerkung: Bei zu hoher Rücklauftemperatur darf der Versorger einen Korrekturfaktor ansetzen.
  - kuerzel: MP
    name: Messpreis
    einheit: EUR/a
    formel: MP0 × (0,70 INV/91,63 + 0,30 L/18,07)
    anpassung: 01.01.
    rundung_preis: 2
    eingangsgroessen:
    - kuerzel: INV
      name: Investitionsgüter
      reihe: GP-X008
      art: kosten
      von: -15
      bis: -4
      basis: 91,63
      basisjahr: 2021
      rundung: 2
    - kuerzel: L
      name: Stundenlohn in €
      reihe: TV-V-8-2
      art: kosten
      fenster: stand
      von: -9
      basis: 18,07
      rundung: 2
    staffel: zaehlergroesse
    zeilen:
    - von: 0,6
      bis: 1,5
      basispreis: 132,00
    - von: 2,5
      bis: 6
      basispreis: 216,00
    - von: 10
      bis: 10
      basispreis: 288,00
    - von: 15
      bis: 25
      basispreis: 324,00
    - von: 40
      bis: 40
      basispreis: 408,00
    - von: 60
      bis: 60
      basispreis: 612,00
    je_zaehler: ja
  - kuerzel: BKZ
    name: Baukostenzuschuss
    einheit: EUR
    basispreis: 1680,00
    je_vertrag: ja
    anmerkung: Fällig, wenn der Hausanschluss fertig ist.
  - kuerzel: HAK
    name: Hausanschlusskosten
    einheit: EUR
    je_vertrag: ja
    anmerkung: Fällig, wenn der Hausanschluss fertig ist.
  angegebene_werte:
  - bestandteil: GP
    ab: 2025-01-01
    werte:
      INV: 113,95
      L: 22,48
  - bestandteil: AP
    ab: 2025-01-01
    werte:
      IS: 127,93
      ZH: 171,82
  - bestandteil: MP
    ab: 2025-01-01
    werte:
      INV: 115,19
      L: 24,74
  preise:
  - bestandteil: GP
    ab: 2025-01-01
    netto: 116,73
  - bestandteil: AP
    ab: 2025-01-01
    netto: 10,59
  - bestandteil: MP
    ab: 2025-01-01
    netto: 170,38; 278,80; 371,73; 418,19; 526,61; 789,92
  - bestandteil: BKZ
    ab: 2025-01-01
    netto: 1680,00
