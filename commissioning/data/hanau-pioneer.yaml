own_steps:
  - Station betriebsbereit; 2 Wochen
maker_attends: true
request_lead: 8 Wochen
application_lead: 3 Wochen
postponement_lead: 1 Woche
request_documents:
  - Lageplan
  - Kellergrundriss
  - Gebäudeschnitt
  - Baugenehmigung
design_documents:
  - Hydraulikschema
  - Heizlastberechnung
application_documents:
  - Protokoll der Druckprobe (falls vorhanden)
  - Zertifikat nach DVGW GW 301 oder AGFW FW 601
room_checklist:
  - Tür abschließbar
  - Entwässerung
  - Durchgang mindestens 1 m breit und 2 m hoch, außer im Einfamilienhaus
  - Vor der Station 1,2 m Platz zum Arbeiten
  - Ständige Belüftung nach draußen
  - Kaltwasserzapfstelle, außer im Einfamilienhaus
safety_checklist:
  - Druckprobe bestanden und Anlage gespült
  - Bescheinigung des Fachbetriebs über Festigkeit und Dichtheit liegt vor
  - Stromversorgung hergestellt
  - Zähler eingebaut, verplombt und abgelesen
return_limit: "45"
hot_water_return_limit: "25"
approach: "2"
spread: "25"
design_supply: "70"
design_return: "45"
charging_return: "25"
network_pressure: "5.5"
pressure_class: "6"
differential_least: "0.5"
differential_most: "3"
direct_connection: never
coil_tanks: never
station_makes:
  - Danfoss
  - PEWO
  - YADOS
equal_makes: true
room_temperature: "30"
earlier:
  maker_attends:
  request_documents:
  safety_checklist:
  design_supply:
  design_return:
  charging_return:
  application_documents:
    - Protokoll der Druckprobe
    - Zertifikat nach DVGW GW 301 oder AGFW FW 601
  room_checklist:
    - Tür abschließbar
    - Entwässerung
