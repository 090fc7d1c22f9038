application_lead: 10 Arbeitstage
shutdown_lead: 10 Arbeitstage
design_documents:
  - Plan des Stationsraums
  - Schaltbild
application_documents:
  - Protokoll der Druckprobe
  - Hydraulischer Abgleich Heizung
  - Hydraulischer Abgleich Warmwasser
room_checklist: []
return_limit: "30"
approach: "5"
spread: "30"
flow_by_capacity: true
design_supply: "40"
design_return: "30"
network_pressure: "16"
differential_least: "0.3"
differential_most: "5"
direct_connection: not_for_heating
coil_tanks: by_agreement
no_priority_with_ventilation: true
controller_makes:
  - Danfoss ECL 296
  - Danfoss ECL 310
  - Schneid MR 12
  - aqotec RM 360
own_room_dwellings: 5
room_temperature: "30"
earlier:
  flow_by_capacity:
