format: 1
tarif: berlin-fernwaerme
name: Fernwärme Berlin
netz: berlin-fernwaerme
anmerkung: Beispiel mit Zahlen aus dem Preisblatt der BTB Berlin.
reihen:
- code: GP19-161025
  name: Erzeugerpreise für Holzhackschnitzel
  takt: monat
  basisjahr: 2021
  genesis_tabelle: 61241-0004
  genesis_merkmal: GP19M6
- code: GP19-351115300
  name: Erzeugerpreise für Strom, Börse
  takt: monat
  basisjahr: 2021
  genesis_tabelle: 61241-0004
  genesis_merkmal: GP19N1
- code: GP19-352228
  name: Erzeugerpreise für Erdgas, Börse
  takt: monat
  basisjahr: 2021
  genesis_tabelle: 61241-0004
  genesis_merkmal: GP19M6
- code: GP19-353
  name: Erzeugerpreise für Fernwärme
  takt: monat
  basisjahr: 2021
  genesis_tabelle: 61241-0004
  genesis_merkmal: GP19M3
- code: ECARBIX
  name: Preis für CO2-Zertifikate an der EEX
  takt: monat
  einheit: EUR/t
  quelle: European Energy Exchange (EEX) mit dem Verband AGFW, Index ECarbix, Monatsmittel;
    www.eex.com/de/customised-solutions/agfw
- code: GP-X008
  name: Erzeugerpreise für Investitionsgüter
  takt: monat
  basisjahr: 2021
  genesis_tabelle: 61241-0004
  genesis_merkmal: GP19N2
- code: WZ08-D
  name: Stundenverdienst in der Energieversorgung
  takt: jahr
  einheit: EUR
  genesis_tabelle: 62361-0033
  quelle: Mittlerer Bruttostundenverdienst ohne Sonderzahlungen, alle Beschäftigten der
    Energieversorgung
versionen:
- gueltig_ab: 2023-04-01
  tageszaehlung: 365
  bestandteile:
  - kuerzel: GP
    name: Grundpreis
    einheit: EUR/kW/a
    formel: GP0 × (0,4 + 0,3 I/I0 + 0,3 L/L0)
    anpassung: 01.04.
    rundung_preis: 2
    eingangsgroessen:
    - kuerzel: I
      name: Investitionsgüter
      reihe: GP-X008
      art: kosten
      von: -12
      bis: -1
      gezaehlt_ab: jahr
      basis: 106,9
      basisjahr: 2021
      rundung: 1
    - kuerzel: L
      name: Stundenverdienst in der Energieversorgung
      reihe: WZ08-D
      art: kosten
      von: -12
      bis: -1
      gezaehlt_ab: jahr
      basis: 31,43
      rundung: 2
    staffel: zonen
    zeilen:
    - bis: 30
      basispreis: 3200,00
      einheit: EUR/a
    - bis: 200
      basispreis: 70,00
    - bis: 500
      basispreis: 65,00
    - bis: 800
      basispreis: 60,00
    - bis: 1200
      basispreis: 50,00
    - basispreis: 40,00
    ruecklauf_faktor: max(1; (110 − 42) / (110 − (T + 2)))
    ruecklauf_standard: 40
    ruecklauf_hoechstens: 50
    anmerkung: Der Versorger kann die Rücklauftemperatur des Vertrags schriftlich auf den gemessenen
      Höchstwert anheben. Widerspricht der Kunde, wird stattdessen der Durchfluss begrenzt.
  - kuerzel: AP
    name: Arbeitspreis
    einheit: EUR/MWh
    basispreis: 125,55
    formel: AP0 × (0,25 + 0,07 H/H0 − 0,23 S/S0 + 0,72 G/G0 + 0,09 W/W0 + 0,10 CO2/CO2_0)
    anpassung: 01.01.; 01.04.; 01.07.; 01.10.
    rundung_preis: 2
    eingangsgroessen:
    - kuerzel: H
      name: Holzhackschnitzel
      reihe: GP19-161025
      art: brennstoff
      von: -4
      bis: -2
      basis: 270,1
      basisjahr: 2021
      rundung: 1
    - kuerzel: S
      name: Strom, Börse
      reihe: GP19-351115300
      art: kosten
      von: -4
      bis: -2
      basis: 195,9
      basisjahr: 2021
      rundung: 1
    - kuerzel: G
      name: Erdgas, Börse
      reihe: GP19-352228
      art: brennstoff
      von: -4
      bis: -2
      basis: 195,7
      basisjahr: 2021
      rundung: 1
    - kuerzel: W
      name: Fernwärme
      reihe: GP19-353
      art: markt
      von: -4
      bis: -2
      basis: 161,0
      basisjahr: 2021
      rundung: 1
    - kuerzel: CO2
      name: CO2-Zertifikate in €/t
      reihe: ECARBIX
      art: brennstoff
      von: -4
      bis: -2
      basis: 85,80
      rundung: 2
  - kuerzel: GP_TWW
    name: Grundpreis Trinkwarmwasser
    einheit: EUR/kW/a
    basispreis: 65,00
    formel: GP_TWW0 × (0,4 + 0,3 I/I0 + 0,3 L/L0)
    anpassung: 01.04.
    rundung_preis: 2
    eingangsgroessen:
    - kuerzel: I
      name: Investitionsgüter
      reihe: GP-X008
      art: kosten
      von: -12
      bis: -1
      gezaehlt_ab: jahr
      basis: 106,9
      basisjahr: 2021
      rundung: 1
    - kuerzel: L
      name: Stundenverdienst in der Energieversorgung
      reihe: WZ08-D
      art: kosten
      von: -12
      bis: -1
      gezaehlt_ab: jahr
      basis: 31,43
      rundung: 2
    leistung: warmwasser
    anmerkung: Je kW Ladeleistung und Zirkulation.
  - kuerzel: NW
    name: Netzwasser
    einheit: EUR/m3
    basispreis: 15,00
    anmerkung: Nach jährlicher Ablesung. Die erste Füllung ist frei.
  - kuerzel: IKZ
    name: Investitionskostenzuschuss
    einheit: EUR
    formel: IKZ0 × I / 116,2
    rundung_preis: 2
    eingangsgroessen:
    - kuerzel: I
      name: Investitionsgüter
      reihe: GP-X008
      art: kosten
      fenster: zuletzt
      basis: 116,2
      basisjahr: 2021
    je_vertrag: ja
    faellig_nach_tagen: 14
    anmerkung: Wird nach der Inbetriebnahme berechnet.
  preise:
  - bestandteil: GP
    ab: 2023-04-01
    netto: 3200,00; 70,00; 65,00; 60,00; 50,00; 40,00
  - bestandteil: GP
    ab: 2024-04-01
    netto: 3266,96; 71,46; 66,36; 61,26; 51,05; 40,84
  - bestandteil: AP
    ab: 2023-04-01
    netto: 125,55
  - bestandteil: AP
    ab: 2023-07-01
    netto: 97,74
  - bestandteil: AP
    ab: 2023-10-01
    netto: 93,62
  - bestandteil: AP
    ab: 2024-01-01
    netto: 98,18
  - bestandteil: AP
    ab: 2024-04-01
    netto: 84,37
  - bestandteil: AP
    ab: 2024-07-01
    netto: 84,78
  - bestandteil: AP
    ab: 2024-10-01
    netto: 90,44
  - bestandteil: AP
    ab: 2025-01-01
    netto: 92,67
  - bestandteil: GP_TWW
    ab: 2023-04-01
    netto: 65,00
  - bestandteil: GP_TWW
    ab: 2024-04-01
    netto: 66,36
  - bestandteil: NW
    ab: 2023-04-01
    netto: 15,00
