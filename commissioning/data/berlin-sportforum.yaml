application_lead: ""
room_checklist:
  - Tür abschließbar
  - Zwei Schlüssel übergeben
return_limit: "70"
direct_connection: never
