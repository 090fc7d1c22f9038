# A sample made from the clause library. A clause given with `text` replaces the library's wording.
name: Fernwärme Berlin
title: Vertrag über Anschluss und Versorgung mit Fernwärme
tariff: berlin-fernwaerme
values:
  in_force_from: signature
  late_start_restarts_term: true
  notice_months: 9
  renewal_months: 60
  fixed_prices_start: readiness
  instalment_method: last_cost
  allocate_to_oldest: true
  connection_costs_due: commissioning
  supply_temperature_min: 75
  supply_temperature_max: 110
  return_temperature_limit: 40
  return_temperature_ceiling: 50
  easement_weeks: 4
  access_notice_days: 14
clauses:
  - gegenstand
  - mieter
  - leistung
  - key: technik
    text: |
      Wärmeträger ist Heizwasser. Seine Vorlauftemperatur im Netz folgt der Außentemperatur und liegt zwischen {vorlauf_min} und {vorlauf_max}. Die Kundenanlage wird über einen Wärmeübertrager angeschlossen.
      Der Kunde legt seine Anlage auf einen Vorlauf von 60 °C und, soweit {§ruecklauf} keinen anderen Wert nennt, auf einen Rücklauf von höchstens {ruecklauf_max} aus.
  - ruecklauf
  - bezugspflicht
  - eigenerzeugung
  - grundstueck
  - dienstbarkeit
  - weiterleitung
  - uebergabe
  - warmwasseranlage
  - kundenanlage
  - key: heizwasser
    text: |
      Das Heizwasser im Netz gehört dem Versorger. Der Kunde darf es weder verunreinigen noch ohne Zustimmung entnehmen.
      Die erste Füllung der Kundenanlage ist unentgeltlich. Nachfüllungen und Verluste in der Kundenanlage werden einmal im Jahr erfasst und zum Preis aus dem Preisblatt berechnet.
  - bau
  - messung
  - key: anschlusskosten
    title: Investitionskostenzuschuss
    text: |
      Der Kunde beteiligt sich einmalig mit dem Zuschuss aus dem Angebot an den Kosten des Anschlusses. Der Zuschuss folgt bis zur Rechnung dem Preisindex für Investitionsgüter; maßgeblich ist der letzte Wert, der vor der Rechnung veröffentlicht wurde.
      Der Versorger stellt ihn {anschlusskosten_faellig} in Rechnung. Die Zahlungsfrist beträgt {zahlungsfrist_anschluss} ab Zugang.
  - preise
  - preisaenderung
  - indexersatz
  - abgaben
  - abrechnung
  - abschlaege
  - verzug
  - zutritt
  - schluessel
  - haftung
  - laufzeit
  - rechtsnachfolge
  - verordnung
  - datenschutz
  - widerruf
  - streitbeilegung
  - gerichtsstand
  - haertefall
  - schluss
  - ausfertigungen
annexes:
  - {title: Preisblatt, kind: prices}
  - {title: Lageplan}
  - {title: Versorgte Gebäude, kind: buildings}
  - {title: Auslegungsformblatt}
  - {title: Schaltschema Heizung}
  - {title: Schaltschema Heizung mit Warmwasser}
  - {title: Einführungsschacht}
  - {title: Anforderungen an den Stationsraum}
  - {title: Widerrufsformular, kind: withdrawal}
