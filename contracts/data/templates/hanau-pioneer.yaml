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
  boundary: house_entry
clauses:
  - gegenstand
  - mieter
  - leistung
  - key: technik
    text: |
      Wärmeträger ist Heizwasser nach VDI 2035. Seine Vorlauftemperatur liegt das ganze Jahr zwischen {vorlauf_min} und {vorlauf_max}, auch bei 15 Grad Frost.
      Der Überdruck im Netz erreicht höchstens 5,5 bar. An der Liefergrenze stehen zwischen Vor- und Rücklauf mindestens 0,2 bar an.
      Der Kunde betreibt seine Anlage so, dass die Rücklauftemperatur {ruecklauf_max} nicht übersteigt.
  - key: verwendung
    title: Verwendung der Wärme, Warmwasser
    text: |
      Die Wärme dient dazu, Räume zu heizen und Trinkwasser zu erwärmen. Will der Kunde sie anders nutzen, muss der Versorger vorher schriftlich zugestimmt haben.
      Das Warmwasser bereitet der Kunde selbst mit einer eigenen Anlage.
  - bezugspflicht
  - eigenerzeugung
  - grundstueck
  - weiterleitung
  - key: uebergabe
    title: Hausanschluss, Station und Grenzen
    text: |
      Der Kunde stellt auf seine Kosten den Graben auf dem Grundstück, die Bohrung für die Hauseinführung und die Übergabestation her. Die Station muss den Technischen Anschlussbedingungen entsprechen und zwei Wochen vor dem Lieferbeginn fertig sein.
      {regel_grenze}
      Die Anlage zur Liefergrenze zeigt diese Stelle. Der Wärmezähler gehört dem Versorger; seine Kosten sind im Grundpreis enthalten.
  - kundenanlage
  - pruefung
  - key: heizwasser
    text: |
      Das Heizwasser im Netz gehört dem Versorger. Der Kunde darf es weder verunreinigen noch entnehmen, auch nicht, um seine eigene Anlage zu füllen.
      Geht durch sein Verschulden Heizwasser verloren, bezahlt er den Ersatz, den der Versorger nachweist.
  - messung
  - preise
  - preisaenderung
  - key: festwerte
    title: Feste Zahlen in der Formel des Arbeitspreises
    text: |
      ESU fasst die Entgelte, Steuern und Umlagen auf das eingesetzte Erdgas zusammen, in ct/kWh. Darin stehen:
      - 0,758 für die Kosten, die Wetter und Markt beim Einkauf des Gases verursachen,
      - 0,209 für das Arbeitsentgelt des Gasnetzes im Jahr 2018,
      - 0,0633 für Zertifikate, die den Ausstoß des Gases ausgleichen, bei 2,00 € je Tonne.
      CO2 ist der Aufschlag für den nationalen Emissionshandel. Die beiden festen Zahlen sagen, wie viele kWh Gas auf eine gelieferte kWh Wärme kommen:
      - 1,143 für die Wärme selbst: Kessel liefern 15,6 % mit einem Nutzungsgrad von 96 %, das Blockheizkraftwerk 78,8 % mit 91 %, und das Netz bringt 90 % zum Kunden,
      - 0,769 für den Strom, den das Blockheizkraftwerk dabei mit der Stromkennzahl 0,8 erzeugt.
  - indexersatz
  - key: abgaben
    title: Neue Steuern, Abgaben, Netzentgelte und Umweltauflagen
    text: |
      Verteuern nach Vertragsschluss neue oder höhere Steuern, Abgaben, Umlagen oder gesetzliche Umweltauflagen die Erzeugung oder Lieferung der Wärme unmittelbar, darf der Versorger die Mehrkosten ohne Aufschlag weitergeben.
      Dasselbe gilt für das, was er dem Betreiber des Gasnetzes für den Anschluss seiner Heizzentrale zahlt, also Netzentgelte, Konzessionsabgabe und Bilanzierungsumlage. Was {§preisaenderung} schon erfasst, wird nicht noch einmal berechnet.
      Die Änderung gilt ab dem Tag, an dem sie den Versorger trifft. Entlastungen gibt er in gleicher Weise und zum gleichen Zeitpunkt weiter.
  - abrechnung
  - abschlaege
  - verzug
  - abtretung
  - zutritt
  - haftung
  - laufzeit
  - key: rechtsnachfolge
    text: |
      Wechselt der Eigentümer des Grundstücks oder tritt sonst jemand an die Stelle des Kunden, teilt der Kunde das unverzüglich mit. Er verpflichtet den Nachfolger, in diesen Vertrag einzutreten und seine eigenen Nachfolger ebenso zu binden. Der Nachfolger übernimmt die laufende Vertragszeit ({§laufzeit}). {regel_nachfolge}
      Zum Tag des Wechsels wird der Zähler abgelesen, und der bisherige Kunde erhält eine Schlussrechnung.
      Der Versorger darf den Vertrag ganz oder teilweise übertragen, aber nur auf ein Unternehmen, das technisch und wirtschaftlich ebenso verlässlich liefert wie er. Er gibt das öffentlich bekannt. {regel_versorgerwechsel} Ist das Unternehmen nicht ebenso verlässlich, behält der Kunde sein Kündigungsrecht aus § 32 Abs. 5 AVBFernwärmeV.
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
  - {title: Antrag auf Inbetriebsetzung, kind: start_up}
  - {title: Widerrufsformular, kind: withdrawal}
