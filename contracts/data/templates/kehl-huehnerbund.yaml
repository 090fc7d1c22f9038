# A sample made from the clause library.
name: Nahwärme Hühnerbund
title: Vertrag über Netzanschluss und Wärmeversorgung
tariff: kehl-huehnerbund
values:
  in_force_from: meter_installation
  first_term_months: 120
  notice_months: 3
  renewal_months: 12
  instalment_day: 15
  credit_days: 14
  email_invoices: true
  connection_costs_due: completion
  supply_temperature_min: 40
  supply_temperature_max: 110
  return_temperature_limit: 30
  renewables_exit: false
  succession_needs_consent: true
clauses:
  - gegenstand
  - mieter
  - leistung
  - technik
  - mehrleistung
  - anschlusszwang
  - bezugspflicht
  - grundstueck
  - weiterleitung
  - uebergabe
  - kundenanlage
  - heizwasser
  - messung
  - anschlusskosten
  - preise
  - preisaenderung
  - indexersatz
  - abgaben
  - abrechnung
  - abschlaege
  - verzug
  - zutritt
  - haftung
  - laufzeit
  - rechtsnachfolge
  - miteigentuemer
  - verordnung
  - datenschutz
  - widerruf
  - streitbeilegung
  - gerichtsstand
  - schluss
  - ausfertigungen
annexes:
  - {title: AVBFernwärmeV}
  - {title: Preisblatt, kind: prices}
  - {title: Technische Anschlussbedingungen}
  - {title: Datenblatt, kind: data_sheet}
  - {title: Widerrufsformular, kind: withdrawal}
