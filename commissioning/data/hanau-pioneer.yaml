own_steps:
  - Station betriebsbereit; 2 Wochen
request_lead: 8 Wochen
application_lead: 3 Wochen
postponement_lead: 1 Woche
design_documents:
  - Hydraulikschema
  - Heizlastberechnung
application_documents:
  - Protokoll der Druckprobe
  - Zertifikat nach DVGW GW 301 oder AGFW FW 601
room_checklist:
  - Tür abschließbar
  - Entwässerung
return_limit: "45"
hot_water_return_limit: "25"
approach: "2"
spread: "25"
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
