# A sample made from the clause library. A clause given with `text` replaces the library's wording.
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
  boundary: house_entry
  supply_mode: constant
clauses:
  - gegenstand
  - mieter
  - leistung
  - key: technik
    text: |
      Wärmeträger ist Heizwasser. {regel_vorlauf} Sie beträgt mindestens {vorlauf_min}. Zur Sicherheit muss die Station {vorlauf_max} standhalten; einen Anspruch auf diese Temperatur hat der Kunde nicht.
      Der Volumenstrom folgt aus der vereinbarten Leistung und einer Spreizung von 30 K. Das sind rund 28,6 Liter in der Stunde für jedes kW.
      Der Kunde betreibt seine Anlage so, dass die Rücklauftemperatur {ruecklauf_max} nicht übersteigt.
  - mehrleistung
  - anschlusszwang
  - bezugspflicht
  - eigenerzeugung
  - grundstueck
  - weiterleitung
  - uebergabe
  - kundenanlage
  - pruefung
  - key: heizwasser
    text: |
      Das Heizwasser im Netz gehört dem Versorger. Der Kunde darf es weder verunreinigen noch ohne Zustimmung entnehmen.
      Die erste Füllung der Kundenanlage aus dem Netz ist unentgeltlich. Jede Nachfüllung meldet der Kunde und bezahlt sie zum Preis aus dem Preisblatt; nennt es keinen, erstattet er die nachgewiesenen Kosten. Selbsttätig nachfüllen darf seine Anlage nicht.
  - messung
  - anschlusskosten
  - preise
  - preisaenderung
  - key: formelersatz
    title: Anpassung einer Formel, die nicht mehr passt
    text: |
      Eine Formel kann unwirksam werden, wenn der Versorger die Wärme anders oder aus anderen Brennstoffen erzeugt, wenn Netze verbunden oder getrennt werden oder wenn sich der Wärmemarkt wandelt. Dann darf und muss er sie nach {§preisaenderung} anpassen.
      Durch die Anpassung darf er weder mehr noch weniger verdienen als vorher.
  - indexersatz
  - abgaben
  - abrechnung
  - abschlaege
  - verzug
  - zutritt
  - haftung
  - laufzeit
  - altvertraege
  - key: rechtsnachfolge
    text: |
      Veräußert der Kunde das Grundstück, teilt er das dem Versorger unverzüglich mit und verpflichtet den Erwerber, in diesen Vertrag einzutreten. Der Nachfolger übernimmt die laufende Vertragszeit ({§laufzeit}). {regel_nachfolge}
      Mit dem Eintritt des Nachfolgers wird der bisherige Kunde frei. Zu diesem Tag wird der Zähler abgelesen, und er erhält eine Schlussrechnung.
      Auch der Versorger darf den Vertrag nur übertragen, wenn der Kunde zustimmt. Er gibt den Wechsel öffentlich bekannt. {regel_versorgerwechsel}
      Jede Seite darf ihre Zustimmung allein deshalb versagen, weil nicht gesichert ist, dass der Nachfolger den Vertrag erfüllen wird.
  - miteigentuemer
  - vertraulichkeit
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
