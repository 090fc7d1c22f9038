format: 1
tarif: hanau-pioneer
name: Nahwärme Hanau Pioneer
netz: hanau-pioneer
anmerkung: Beispiel mit Zahlen aus dem Preisblatt des PionierWerks Hanau. Die Basispreise des
  Grundpreises sind aus den veröffentlichten Preisen erschlossen.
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
- code: NETZENTGELT-GAS-LEISTUNG
  name: Gasnetzentgelt, Leistung
  takt: jahr
  einheit: EUR
  quelle: Hanau Netz GmbH (hanau-netz.de), Preisblatt Gas für Entnahmen mit Lastgangmessung,
    Sockelbetrag der Gruppe L9 (Leistung; angenommen sind 8.800 kW)
- code: NETZENTGELT-GAS-ARBEIT
  name: Gasnetzentgelt, Arbeit
  takt: jahr
  einheit: EUR
  quelle: Hanau Netz GmbH (hanau-netz.de), Preisblatt Gas für Entnahmen mit Lastgangmessung,
    Sockelbetrag der Gruppe A9 (Arbeit; angenommen sind 25.473.022 kWh im Jahr)
- code: GAS-JAHRESFUTURE
  name: Erdgas, Jahresfuture
  takt: monat
  einheit: ct/kWh
  quelle: European Energy Exchange (www.eex.com), Abrechnungspreise des Erdgas-Futures für das
    Kalenderjahr der Lieferung (CAL), Marktgebiet NCG, heute THE
- code: STROMINDEX
  name: Erzeugerpreise für Strom
  takt: monat
  basisjahr: 2021
  quelle: Statistisches Bundesamt (www.destatis.de), Fachserie 17, Reihe 2, Erzeugerpreisindex für
    elektrischen Strom, laufende Nummer 619
- code: ENERGIESTEUER-GAS
  name: Energiesteuer auf Erdgas
  takt: stichtag
  einheit: ct/kWh
  quelle: § 2 Abs. 3 Energiesteuergesetz (www.gesetze-im-internet.de/energiestg), Steuersatz für
    Erdgas zum Heizen
- code: BILANZIERUNGSUMLAGE
  name: Bilanzierungsumlage für Erdgas
  takt: stichtag
  einheit: ct/kWh
  quelle: Betreiber des Gasmarktgebiets (früher NetConnect Germany, heute www.tradinghub.eu),
    Bilanzierungsumlage für Entnahmen mit Leistungsmessung (RLM)
- code: VER
  name: Preis für VER-Zertifikate
  takt: jahr
  einheit: EUR/t
  quelle: Preis, den der Versorger für Ausgleichszertifikate nach Gold Standard (Verified Emission
    Reductions) zahlt, belegt durch den Herkunftsnachweis; die Menge ergibt der Rechner auf
    www.klimaneutral-handeln.de
- code: BEHG
  name: Nationaler CO2-Preis
  takt: jahr
  einheit: EUR/t
  quelle: § 10 Abs. 2 Brennstoffemissionshandelsgesetz (www.gesetze-im-internet.de/behg), Preis
    eines Zertifikats im Lieferjahr
- code: BEHG-AUKTION
  name: Nationaler CO2-Preis in den Versteigerungen
  takt: monat
  einheit: EUR/t
  quelle: Deutsche Emissionshandelsstelle (www.dehst.de), Preise der Versteigerungen nach § 10
    Brennstoffemissionshandelsgesetz
- code: BEHG-AUKTION-MENGE
  name: Versteigerte nationale CO2-Zertifikate
  takt: monat
  einheit: t
  quelle: Deutsche Emissionshandelsstelle (www.dehst.de), Mengen der Versteigerungen nach § 10
    Brennstoffemissionshandelsgesetz
- code: EMISSIONSFAKTOR-GAS
  name: Emissionsfaktor von Erdgas
  takt: stichtag
  einheit: t/MWh
  quelle: Emissionsberichterstattungsverordnung zum Brennstoffemissionshandelsgesetz
    (www.gesetze-im-internet.de), Standardwert für Erdgas, bezogen auf den Heizwert
versionen:
- gueltig_ab: 2023-04-01
  bestandteile:
  - kuerzel: GP
    name: Grundpreis
    einheit: EUR/kW/a
    formel: GP0 × (0,54 + 0,29 L/93,4 + 0,07 I/101,8 + 0,10 NL/80027,51)
    anpassung: 01.04.
    rundung_preis: 4; 2
    eingangsgroessen:
    - kuerzel: L
      name: Lohnindex
      reihe: LOHNINDEX
      art: kosten
      von: -12
      bis: -1
      gezaehlt_ab: jahr
      basis: 93,4
      basisjahr: 2015
      rundung: 1
    - kuerzel: I
      name: Investitionsgüter
      reihe: GP-X008
      art: kosten
      von: -12
      bis: -1
      gezaehlt_ab: jahr
      basis: 101,8
      basisjahr: 2015
      rundung: 1
    - kuerzel: NL
      name: Gasnetzentgelt Leistung in €
      reihe: NETZENTGELT-GAS-LEISTUNG
      art: kosten
      von: 0
      bis: 11
      gezaehlt_ab: jahr
      basis: 80027,51
    staffel: gebaeudeart
    zeilen:
    - gebaeudearten: Einfamilienhaus; Doppelhaushälfte; Reihenhaus
      basispreis: 910,00
      einheit: EUR/a
    - gebaeudearten: Mehrfamilienhaus; Schule; Gewerbe
      basispreis: 148,95
  - kuerzel: AP
    name: Arbeitspreis
    einheit: ct/kWh
    basispreis: 4,562
    formel: AP0 × (0,48 Gas/1,6642 + 0,48 ESU/1,5953 + 0,04 S/104,9) + CO2
    anpassung: 01.04.
    rundung_preis: 4; 2
    teilformeln:
    - kuerzel: ESU
      formel: 0,758 + St + 0,209 × NA/53170,00 + Bu + 0,0633 × VER/2,00
    - kuerzel: CO2
      formel: P × EF / 10 × (1,143 + 0,769)
    eingangsgroessen:
    - kuerzel: Gas
      name: Erdgas, Jahresfuture in ct/kWh
      reihe: GAS-JAHRESFUTURE
      art: brennstoff
      von: -24
      bis: -1
      gezaehlt_ab: jahr
      basis: 1,6642
      rundung: 4
    - kuerzel: S
      name: Strom
      reihe: STROMINDEX
      art: kosten
      fenster: monat
      von: -1
      gezaehlt_ab: jahr
      basis: 104,9
      basisjahr: 2015
    - kuerzel: St
      name: Energiesteuer in ct/kWh
      reihe: ENERGIESTEUER-GAS
      art: brennstoff
      fenster: stand
    - kuerzel: NA
      name: Gasnetzentgelt Arbeit in €
      reihe: NETZENTGELT-GAS-ARBEIT
      art: brennstoff
      von: 0
      bis: 11
      gezaehlt_ab: jahr
      basis: 53170,00
    - kuerzel: Bu
      name: Bilanzierungsumlage in ct/kWh
      reihe: BILANZIERUNGSUMLAGE
      art: brennstoff
      von: 0
      bis: 11
      gezaehlt_ab: jahr
      rundung: 3
    - kuerzel: VER
      name: VER-Zertifikate in €/t
      reihe: VER
      art: brennstoff
      von: 0
      bis: 11
      gezaehlt_ab: jahr
      basis: 2,00
    - kuerzel: P
      name: CO2-Preis in €/t
      reihe: BEHG
      art: brennstoff
      von: 0
      bis: 11
      gezaehlt_ab: jahr
    - kuerzel: P
      name: CO2-Preis der Versteigerungen in €/t
      reihe: BEHG-AUKTION
      art: brennstoff
      fenster: gewichtet
      von: 0
      bis: 11
      gezaehlt_ab: jahr
      gewichtsreihe: BEHG-AUKTION-MENGE
      rundung: 2
      ab: 2026-01-01
    - kuerzel: EF
      name: Emissionsfaktor in t/MWh
      reihe: EMISSIONSFAKTOR-GAS
      art: brennstoff
      fenster: stand
  angegebene_werte:
  - bestandteil: GP
    ab: 2023-04-01
    werte:
      L: 103,5
      I: 115,4
      NL: 89497,35
  - bestandteil: AP
    ab: 2023-04-01
    werte:
      Gas: 7,0966
      S: 309,0
      St: 0,550
      NA: 60595,50
      Bu: 0,390
      VER: 2,85
      P: 30,00
      EF: 0,2016
  preise:
  - bestandteil: GP
    ab: 2023-04-01
    netto: 957,82; 156,78
  - bestandteil: AP
    ab: 2023-04-01
    netto: 12,74
    grund: Preis laut Preisblatt. Das Blatt nennt für ESU 2,0854 statt 2,0264 und lässt das
      CO2-Glied weg.
