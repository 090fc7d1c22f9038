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
  free_resale: true
  boundary: before_exchanger
  changes_need_consent: true
  monthly_reading: true
clauses:
  - gegenstand
  - mieter
  - leistung
  - key: technik
    text: |
      Wärmeträger ist Heizwasser. {regel_vorlauf} Sie erreicht höchstens {vorlauf_max}. Die Kundenanlage wird über einen Wärmeübertrager angeschlossen.
      Der Kunde betreibt seine Anlage so, dass die Rücklauftemperatur {ruecklauf_max} nicht übersteigt. Ändern sich diese Werte, erfährt der Kunde es rechtzeitig.
  - bezugspflicht
  - grundstueck
  - dienstbarkeit
  - weiterleitung
  - uebergabe
  - kundenanlage
  - key: heizwasser
    title: Heizwasser
    text: |
      Das aufbereitete Heizwasser im Netz gehört dem Versorger. Der Kunde darf es weder verunreinigen noch ohne Zustimmung entnehmen.
  - messung
  - key: anschlusskosten
    text: |
      Ob und in welcher Höhe der Kunde Kosten des Anschlusses trägt, vereinbaren beide Seiten im Einzelfall. {anschlusskosten}
      Vereinbarte Kosten stellt der Versorger {anschlusskosten_faellig} in Rechnung. Die Zahlungsfrist beträgt {zahlungsfrist_anschluss} ab Zugang.
  - preise
  - preisaenderung
  - key: festwerte
    title: Feste Zahlen in Emissionspreis und Energiesteuerzuschlag
    text: |
      Die Formel des Emissionspreises ergibt € je MWh. Darin steht 0,182 für die Tonnen CO2 je MWh Erdgas nach dem Brennwert, und 1,107 rechnet vom Brennwert auf den Heizwert um. Verluste seiner Anlagen trägt der Versorger.
      Emissionspreis und Energiesteuerzuschlag enthalten den Faktor 0,75: Der Kunde zahlt drei Viertel dieser Kosten gesondert. Das übrige Viertel der Emissionskosten erfasst schon der Arbeitspreis.
  - indexersatz
  - key: abgaben
    text: |
      Verteuern nach Vertragsschluss neue oder höhere Steuern, Abgaben, Umlagen oder gesetzliche Umweltauflagen die Erzeugung oder Lieferung der Wärme unmittelbar, darf der Versorger die Mehrkosten ohne Aufschlag weitergeben. Das gilt nicht, soweit {§preisaenderung} sie schon erfasst.
      Dasselbe gilt, wenn eine Erstattung wegfällt oder sinkt, die in die Preise eingerechnet ist, vor allem die Entlastung des produzierenden Gewerbes nach dem Energiesteuergesetz. Der Versorger gibt solche Beträge gesondert bekannt.
      Entlastungen und höhere Erstattungen gibt er in gleicher Weise und zum gleichen Zeitpunkt weiter.
  - abrechnung
  - key: abschlaege
    text: |
      Der Kunde zahlt {abschlaege} im Jahr. Abschläge sind gleich hoch und jeweils am {abschlagstag} des Monats fällig. Ihre Höhe richtet sich {abschlagshoehe}.
      Statt Abschläge zu erheben, kann der Versorger den gemessenen Verbrauch in Zwischenrechnungen abrechnen.
      {regel_zahlungsweise}
  - verzug
  - zutritt
  - schluessel
  - haftung
  - laufzeit
  - key: rechtsnachfolge
    text: |
      Wechselt der Eigentümer des Grundstücks oder tritt sonst jemand an die Stelle des Kunden, teilt der Kunde das unverzüglich mit. Er verpflichtet den Nachfolger, in diesen Vertrag einzutreten und seine eigenen Nachfolger ebenso zu binden. Der Nachfolger übernimmt die laufende Vertragszeit ({§laufzeit}). {regel_nachfolge}
      Versäumt es der Kunde schuldhaft, den Nachfolger zu binden, ersetzt er dem Versorger den Nachteil daraus.
      Zum Tag des Wechsels wird der Zähler abgelesen, und der bisherige Kunde erhält eine Schlussrechnung.
      Der Versorger darf den Vertrag auf ein anderes Unternehmen übertragen und gibt das öffentlich bekannt. {regel_versorgerwechsel}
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
