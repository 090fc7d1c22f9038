# A sample made from the clause library. A clause given with `text` replaces the library's wording.
name: Wärmeversorgung Pioneer
title: Wärmeversorgungsvertrag
tariff: hanau-pioneer
values:
  in_force_from: signature
  first_term_months: 120
  notice_months: 9
  renewal_months: 60
  fixed_prices_start: agreed_start
  bill_within_months: 6
  instalment_day: 15
  direct_debit_required: true
  supply_temperature_min: 70
  supply_temperature_max: 95
  return_temperature_limit: 45
  supplier_change_exit: false
  ordinance: as_of
clauses:
  - gegenstand
  - mieter
  - leistung
  - technik
  - bezugspflicht
  - eigenerzeugung
  - grundstueck
  - weiterleitung
  - key: uebergabe
    title: Hausanschluss, Station und Grenzen
    text: |
      Der Kunde stellt auf seine Kosten den Graben auf dem Grundstück, die Bohrung für die Hauseinführung und die Übergabestation her. Die Station muss den Technischen Anschlussbedingungen entsprechen und bleibt sein Eigentum.
      Liefer-, Bau- und Eigentumsgrenze sind die ersten Absperrarmaturen hinter der Hauseinführung, wie es die Anlage zur Liefergrenze zeigt. Der Wärmezähler gehört dem Versorger.
  - kundenanlage
  - messung
  - preise
  - preisaenderung
  - indexersatz
  - abgaben
  - abrechnung
  - abschlaege
  - verzug
  - abtretung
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
  - {title: Versorgtes Grundstück, kind: buildings}
  - {title: Liefergrenze}
  - {title: Technische Anschlussbedingungen}
  - {title: Preisblatt und Preisregelung, kind: prices}
  - {title: AVBFernwärmeV}
  - {title: Antrag auf Inbetriebsetzung}
  - {title: Widerrufsformular, kind: withdrawal}
