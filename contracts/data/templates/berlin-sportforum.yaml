# A sample made from the clause library. A clause given with `text` replaces the library's wording.
name: Wärmelieferung Sportforum
title: Wärmelieferungsvertrag
tariff: berlin-sportforum
values:
  in_force_from: signature
  notice_months: 9
  renewal_months: 60
  fixed_prices_start: readiness
  delivery_days: 3
  payment_days: 14
  billing_change_months: 1
  allocate_to_oldest: true
  supply_temperature_max: 120
  return_temperature_limit: 70
  easement_weeks: 0
clauses:
  - gegenstand
  - mieter
  - leistung
  - key: technik
    text: |
      Wärmeträger ist Heizwasser mit einer Vorlauftemperatur von bis zu {vorlauf_max}. Die Kundenanlage wird über einen Wärmeübertrager angeschlossen.
      Der Kunde betreibt seine Anlage so, dass die Rücklauftemperatur {ruecklauf_max} nicht übersteigt.
  - bezugspflicht
  - grundstueck
  - dienstbarkeit
  - weiterleitung
  - uebergabe
  - kundenanlage
  - messung
  - key: anschlusskosten
    text: |
      Ob und in welcher Höhe der Kunde Kosten des Anschlusses trägt, vereinbaren beide Seiten im Einzelfall.
      Vereinbarte Kosten stellt der Versorger {anschlusskosten_faellig} in Rechnung. Die Zahlungsfrist beträgt {zahlungsfrist_anschluss} ab Zugang.
  - preise
  - preisaenderung
  - indexersatz
  - abgaben
  - abrechnung
  - key: abschlaege
    text: |
      Der Kunde zahlt {abschlaege} im Jahr. Abschläge sind gleich hoch und jeweils am {abschlagstag} des Monats fällig. Ihre Höhe richtet sich {abschlagshoehe}.
      Statt Abschläge zu erheben, kann der Versorger den gemessenen Verbrauch in Zwischenrechnungen abrechnen.
      {regel_zahlungsweise}
  - verzug
  - zutritt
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
  - {title: Schaltschema}
  - {title: Widerrufsformular, kind: withdrawal}
