own_steps:
  - Schaltbild; 6 Monate
supply_lead: 8 Monate
room_lead: 3 Monate
application_lead: ""
design_documents:
  - Schaltbild (falls vorhanden)
application_documents:
  - Schaltbild
  - Protokoll der Druckprobe (falls vorhanden)
room_checklist:
  - Bodenablauf
  - Kaltwasserzapfstelle
  - Stromanschluss 230 V
  - Beleuchtung
  - Lüftung
  - Tür abschließbar
  - Zwei Schlüssel übergeben
  - Schiene für den Potentialausgleich
  - Eigene Steckdose, 16 A
  - Handwaschbecken
  - Kabel zum Außenfühler gezogen
  - Wände gestrichen, Boden beschichtet oder gegen Staub versiegelt
  - Der Raum ist kein elektrischer Betriebsraum
return_limit: "40"
return_ceiling: "50"
limits_are_secondary: true
approach: "2"
design_supply: "110"
design_return: "42"
charging_return: "20"
circulation_return: "57"
direct_connection: never
room_height: "2.0"
room_width: "2.5"
room_length: "3.5"
room_size_dwellings: 30
earlier:
  room_checklist:
    - Bodenablauf
    - Kaltwasserzapfstelle
    - Stromanschluss 230 V
    - Beleuchtung
    - Lüftung
    - Tür abschließbar
    - Zwei Schlüssel übergeben
