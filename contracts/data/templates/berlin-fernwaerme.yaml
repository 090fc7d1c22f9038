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
  free_resale: true
clauses:
  - gegenstand
  - key: vorlauf
    title: Fristen vor dem Lieferbeginn
    text: |
      Geliefert wird frühestens acht Monate, nachdem der Vertrag unterschrieben und das Auslegungsformblatt ausgefüllt beim Versorger ist.
      Der Kunde reicht das Schaltbild seiner Anlage sechs Monate vor dem Lieferbeginn ein und übergibt den Stationsraum drei Monate vor ihm.
  - mieter
  - leistung
  - key: technik
    text: |
      Wärmeträger ist Heizwasser. {regel_vorlauf} Sie liegt zwischen {vorlauf_min} und {vorlauf_max}. Die Kundenanlage wird über einen Wärmeübertrager angeschlossen.
      Der Kunde legt seine Anlage auf einen Vorlauf von 60 °C und, soweit {§ruecklauf} keinen anderen Wert nennt, auf einen Rücklauf von höchstens {ruecklauf_max} aus. Die höchsten Volumenströme und die Leistung jedes Kreises stehen in den Technischen Daten.
      Den Außenfühler für die Regelung liefert der Versorger. Der Kunde bringt ihn an und zieht das Kabel bis zur Station.
  - ruecklauf
  - bezugspflicht
  - eigenerzeugung
  - grundstueck
  - key: dienstbarkeit
    text: |
      Auf Verlangen des Versorgers lässt der Kunde für ihn eine beschränkte persönliche Dienstbarkeit eintragen. Sie umfasst:
      - die Rechte aus {§grundstueck}, auch für die Station und für Leitungen zu anderen Kunden,
      - das Verbot aus {§eigenerzeugung}, auf dem Grundstück Wärme selbst zu erzeugen oder erzeugen zu lassen.
      Der Kunde bewilligt und beantragt die Eintragung {dienstbarkeit_frist} und zeigt das dem Versorger an. Ist er nicht Eigentümer, sorgt er dafür, dass der Eigentümer es tut.
      Ein Entgelt erhält der Kunde dafür nicht. Notar und Grundbuchamt bezahlt der Versorger.
  - weiterleitung
  - key: uebergabe
    text: |
      Der Kunde überlässt dem Versorger für die Übergabestation unentgeltlich einen abschließbaren Kellerraum, der den Anforderungen an den Stationsraum genügt. Hat das Haus keinen Keller, baut er einen Schacht für die Einführung der Leitungen. Strom und Kaltwasser für die Station bezahlt der Kunde.
      {regel_grenze}
      An dieser Stelle, die die Schaltschemata zeigen, geht die Wärme auf den Kunden über. Bis dorthin reicht das Eigentum des Versorgers; jede Seite hält instand, was ihr gehört.
  - warmwasseranlage
  - kundenanlage
  - key: heizwasser
    text: |
      Das Heizwasser im Netz gehört dem Versorger. Der Kunde darf es weder verunreinigen noch ohne Zustimmung entnehmen. Auch seine eigene Anlage füllt er nur mit aufbereitetem Wasser.
      Die erste Füllung der Kundenanlage ist unentgeltlich. Nachfüllungen und Verluste in der Kundenanlage werden einmal im Jahr erfasst und zum Preis aus dem Preisblatt berechnet.
  - bau
  - messung
  - key: anschlusskosten
    title: Investitionskostenzuschuss
    text: |
      Der Kunde beteiligt sich einmalig mit einem Zuschuss an den Kosten von Netz, Anschluss und Station. {anschlusskosten}
      Der Zuschuss folgt bis zur Rechnung dem Preisindex für Investitionsgüter; maßgeblich ist der letzte Wert, der vor der Rechnung veröffentlicht wurde.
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
  - key: rechtsnachfolge
    text: |
      Wechselt der Eigentümer des Grundstücks oder tritt sonst jemand an die Stelle des Kunden, teilt der Kunde das unverzüglich mit. Er verpflichtet den Nachfolger, in diesen Vertrag einzutreten und seine eigenen Nachfolger ebenso zu binden. Der Nachfolger übernimmt die laufende Vertragszeit ({§laufzeit}). {regel_nachfolge}
      Versäumt es der Kunde schuldhaft, den Nachfolger zu binden, ersetzt er dem Versorger den Nachteil daraus.
      Zum Tag des Wechsels wird der Zähler abgelesen, und der bisherige Kunde erhält eine Schlussrechnung.
      Der Versorger darf den Vertrag auf ein anderes Unternehmen übertragen und gibt das öffentlich bekannt. Er bindet seinen Nachfolger in gleicher Weise und haftet ebenso. {regel_versorgerwechsel}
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
  - {title: Auslegungsformblatt, kind: design}
  - {title: Schaltschema Heizung}
  - {title: Schaltschema Heizung mit Warmwasser}
  - {title: Einführungsschacht}
  - {title: Anforderungen an den Stationsraum, kind: room}
  - {title: Technische Daten, kind: data_sheet}
  - {title: Widerrufsformular, kind: withdrawal}
