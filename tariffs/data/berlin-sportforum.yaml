format: 1
tarif: berlin-sportforum
name: Wärme Sportforum Berlin
netz: berlin-sportforum
anmerkung: Beispiel mit Zahlen aus dem Preisblatt der BTB Berlin. Das Blatt nennt nur die Faktoren,
  nicht ihre Eingangsgrößen. Die Indizes stehen auf alten Basisjahren und müssen verkettet werden.
reihen:
- code: LOHNINDEX
  name: Index der Tarifverdienste
  takt: quartal
  basisjahr: 2020
  quelle: Statistisches Bundesamt (www.destatis.de), Fachserie 16, Reihe 4.3, Index der
    tariflichen Stundenverdienste, Wirtschaftszweig Energieversorgung, Deutschland
- code: GP-X008
  name: Erzeugerpreise für Investitionsgüter
  takt: monat
  basisjahr: 2021
  genesis_tabelle: 61241-0004
  genesis_merkmal: GP19N2
- code: ERDGAS-HAUSHALTE
  name: Erzeugerpreise für Erdgas an Haushalte
  takt: monat
  basisjahr: 2021
  quelle: Statistisches Bundesamt (www.destatis.de), Fachserie 17, Reihe 2, Erzeugerpreisindex für
    Erdgas bei Abgabe an Haushalte
- code: IMPORTKOHLE
  name: Preis für importierte Steinkohle
  takt: monat
  einheit: EUR/t
  quelle: Bundesamt für Wirtschaft und Ausfuhrkontrolle (www.bafa.de), Preis frei Grenze für
    Kraftwerkskohle aus Drittländern, in € je Tonne Steinkohleeinheit
- code: HEIZOEL
  name: Preis für leichtes Heizöl
  takt: monat
  einheit: EUR/hl
  quelle: Statistisches Bundesamt (www.destatis.de), Fachserie 17, Reihe 2, leichtes Heizöl in
    Berlin, Lieferung von 40 bis 50 hl an Verbraucher, ohne Umsatzsteuer
- code: BEHG
  name: Nationaler CO2-Preis
  takt: jahr
  einheit: EUR/t
  quelle: § 10 Abs. 2 Brennstoffemissionshandelsgesetz (www.gesetze-im-internet.de/behg), Preis
    eines Zertifikats im Lieferjahr
- code: ENERGIESTEUER-WAERME
  name: Energiesteuer je kWh Wärme
  takt: stichtag
  einheit: ct/kWh
  quelle: § 2 Abs. 3 Energiesteuergesetz (www.gesetze-im-internet.de/energiestg), Steuersatz des
    Brennstoffs, vom Versorger auf die kWh Wärme umgerechnet
versionen:
- gueltig_ab: 2021-01-01
  tageszaehlung: 30
  bestandteile:
  - kuerzel: GP
    name: Grundpreis
    einheit: EUR/kW/a
    basispreis: 51,14
    formel: GP0 × fL
    anpassung: 01.04.
    rundung_faktor: 5; 4
    rundung_preis: 2
    teilformeln:
    - kuerzel: fL
      formel: 0,4 + 0,3 L/104,0 + 0,3 I/104,7
    eingangsgroessen:
    - kuerzel: L
      name: Lohnindex
      reihe: LOHNINDEX
      art: kosten
      von: -12
      bis: -1
      gezaehlt_ab: jahr
      basis: 104,0
      basisjahr: 2005
      rundung: 1
    - kuerzel: I
      name: Investitionsgüter
      reihe: GP-X008
      art: kosten
      von: -12
      bis: -1
      gezaehlt_ab: jahr
      basis: 104,7
      basisjahr: 2000
      rundung: 1
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    basispreis: 3,31
    formel: AP0 × fA
    anpassung: 01.04.
    rundung_faktor: 5; 4
    rundung_preis: 2
    teilformeln:
    - kuerzel: fA
      formel: 0,36 + 0,15 K/68,24 + 0,20 EG/163,7 + 0,24 L/104,0 + 0,05 EL/49,21
    eingangsgroessen:
    - kuerzel: K
      name: Importkohle in €/t
      reihe: IMPORTKOHLE
      art: brennstoff
      von: -12
      bis: -1
      gezaehlt_ab: jahr
      basis: 68,24
      rundung: 2
    - kuerzel: EG
      name: Erdgas für Haushalte
      reihe: ERDGAS-HAUSHALTE
      art: brennstoff
      von: -12
      bis: -1
      gezaehlt_ab: jahr
      basis: 163,7
      basisjahr: 2000
      rundung: 1
    - kuerzel: L
      name: Lohnindex
      reihe: LOHNINDEX
      art: kosten
      von: -12
      bis: -1
      gezaehlt_ab: jahr
      basis: 104,0
      basisjahr: 2005
      rundung: 1
    - kuerzel: EL
      name: Heizöl in €/hl
      reihe: HEIZOEL
      art: brennstoff
      von: -12
      bis: -1
      gezaehlt_ab: jahr
      basis: 49,21
      rundung: 2
  - kuerzel: EP
    name: Emissionspreis
    einheit: ct/kWh
    formel: P × 0,182 × 1,107 × 0,75
    formel_einheit: EUR/MWh
    anpassung: 01.01.
    rundung_preis: 2
    eingangsgroessen:
    - kuerzel: P
      name: CO2-Preis in €/t
      reihe: BEHG
      art: brennstoff
      von: 0
      bis: 11
      gezaehlt_ab: jahr
    umlage: ja
  - kuerzel: ESTZ
    name: Energiesteuerzuschlag
    einheit: ct/kWh
    formel: 0,75 × ESt
    anpassung: 01.01.
    rundung_preis: 2
    eingangsgroessen:
    - kuerzel: ESt
      name: Energiesteuer in ct/kWh
      reihe: ENERGIESTEUER-WAERME
      art: brennstoff
      fenster: stand
    umlage: ja
  angegebene_werte:
  - bestandteil: EP
    ab: 2021-01-01
    werte:
      P: 25
  - bestandteil: EP
    ab: 2022-01-01
    werte:
      P: 30
  - bestandteil: EP
    ab: 2023-01-01
    werte:
      P: 30
  - bestandteil: EP
    ab: 2024-01-01
    werte:
      P: 45
  - bestandteil: EP
    ab: 2025-01-01
    werte:
      P: 55
  preise:
  - bestandteil: GP
    ab: 2024-04-01
    netto: 62,49
  - bestandteil: AP
    ab: 2024-04-01
    netto: 5,39
  - bestandteil: EP
    ab: 2024-01-01
    netto: 0,68
  - bestandteil: ESTZ
    ab: 2024-01-01
    netto: 0,33
