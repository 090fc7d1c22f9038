# Sample clauses. A supplier has them legally reviewed before use.
# Each line of a text is one paragraph. `standard: true` puts a clause into the standard template.

- key: gegenstand
  title: Gegenstand des Vertrags
  standard: true
  text: |
    Der Versorger liefert dem Kunden aus dem Wärmenetz „{netz}“ Wärme für das Grundstück {abnahmestelle} ({flurstueck}). Der Kunde nimmt die Wärme ab und bezahlt sie nach {§preise}.
    Die Lieferung soll am {lieferbeginn} beginnen. Sie setzt voraus, dass der Hausanschluss hergestellt und die Kundenanlage in Betrieb gesetzt ist.
    Der Versorger hält die Wärme das ganze Jahr bereit. Muss er die Lieferung für Arbeiten am Netz länger unterbrechen, kündigt er das rechtzeitig an.

- key: mieter
  title: Zustimmung des Eigentümers
  audience: tenant
  standard: true
  text: |
    Der Kunde ist nicht Eigentümer des Grundstücks. Wenn der Versorger es verlangt, weist er schriftlich nach, dass der Eigentümer mit der Benutzung des Grundstücks und dem Hausanschluss einverstanden ist (§ 8 Abs. 5, § 10 Abs. 8 AVBFernwärmeV). Für einen schriftlichen Vertrag verlangt der Versorger das vor der Unterschrift.
    Endet sein Mietverhältnis, kann der Kunde diesen Vertrag mit einer Frist von zwei Monaten kündigen.

- key: leistung
  title: Wärmeleistung
  standard: true
  text: |
    Der Versorger hält eine Wärmeleistung von {leistung} bereit. Der Kunde hat diesen Wert ermittelt oder ermitteln lassen. Der Versorger darf den Durchfluss auf das Maß begrenzen, das dieser Leistung entspricht: {volumenstrom}.
    Der Kunde kann die Leistung einmal im Jahr mit einer Frist von vier Wochen zum Monatsende senken, ohne Nachweis um bis zu 50 Prozent.
    {regel_erneuerbare}
    Eine höhere Leistung setzt freie Kapazität im Netz und einen Nachtrag zu diesem Vertrag voraus.

- key: technik
  title: Technische Werte
  values: {supply_temperature_min: 70, supply_temperature_max: 90, return_temperature_limit: 50}
  text: |
    Wärmeträger ist Heizwasser. {regel_vorlauf} Sie liegt zwischen {vorlauf_min} und {vorlauf_max}.
    Der Kunde betreibt seine Anlage so, dass die Rücklauftemperatur {ruecklauf_max} nicht übersteigt.

- key: ruecklauf
  title: Erhöhte Rücklauftemperatur
  values: {return_temperature_ceiling: 50}
  text: |
    Der Grundpreis beruht auf einer Rücklauftemperatur der Kundenanlage von {ruecklauftemperatur}. Misst der Versorger einen höheren Wert, kann er durch schriftliche Mitteilung den gemessenen Höchstwert zugrunde legen. Der Grundpreis steigt dann nach der Regel im Preisblatt.
    Widerspricht der Kunde, bleibt es beim bisherigen Wert. Der Versorger begrenzt dann den Durchfluss.
    Eine Rücklauftemperatur über {ruecklauf_obergrenze} ist in keinem Fall zulässig.

- key: mehrleistung
  title: Mehrleistung und zu warmer Rücklauf
  text: |
    Nimmt der Kunde mehr Leistung in Anspruch als in {§leistung} vereinbart, zahlt er für den Mehrbezug den Grundpreis nach dem Preisblatt.
    Bleibt der Rücklauf trotz eines Hinweises wärmer als vereinbart, darf der Versorger den Arbeitspreis mit einem Korrekturfaktor versehen, der den Mehraufwand ausgleicht. Er teilt die Messwerte, den Faktor und seine Berechnung vorher mit. Der Faktor entfällt, sobald der Rücklauf wieder kühl genug ist.

- key: bezugspflicht
  title: Deckung des Wärmebedarfs
  standard: true
  text: |
    Der Kunde deckt seinen Wärmebedarf im vereinbarten Umfang aus dem Netz des Versorgers. Seine Rechte aus {§leistung} bleiben bestehen.

- key: eigenerzeugung
  title: Keine eigene Wärmeerzeugung
  text: |
    Solange dieser Vertrag läuft, errichtet und betreibt der Kunde für die versorgten Gebäude keine eigene Anlage zur Wärmeerzeugung. Ausgenommen sind Notheizungen während einer Unterbrechung der Lieferung und Anlagen, die ihm ein zwingendes Gesetz erlaubt. Seine Rechte aus {§leistung} bleiben bestehen.

- key: anschlusszwang
  title: Anschluss- und Benutzungszwang
  text: |
    Für das Grundstück besteht die Pflicht, es an das Wärmenetz anzuschließen und die Wärme daraus zu beziehen. Diese Pflicht besteht unabhängig von diesem Vertrag; eine Kündigung befreit nicht von ihr.

- key: grundstueck
  title: Benutzung des Grundstücks, Eigentum an den Leitungen
  standard: true
  text: |
    Der Kunde gestattet dem Versorger unentgeltlich, auf dem Grundstück die Leitungen und Anlagen zu verlegen, zu betreiben und zu erneuern, die der örtlichen Versorgung dienen. Er überbaut die Trasse nicht und pflanzt dort keine tief wurzelnden Gehölze.
    Diese Leitungen und Anlagen sind nur zu einem vorübergehenden Zweck mit dem Grundstück verbunden (§ 95 BGB). Sie bleiben Eigentum des Versorgers.
    Nach dem Ende der Lieferung duldet der Eigentümer sie noch fünf Jahre, soweit ihm das zuzumuten ist, oder gestattet, dass sie entfernt werden.

- key: dienstbarkeit
  title: Dienstbarkeit
  text: |
    Auf Verlangen des Versorgers sichert der Kunde die Rechte aus {§grundstueck} durch eine beschränkte persönliche Dienstbarkeit. Er bewilligt und beantragt ihre Eintragung {dienstbarkeit_frist}. Ist er nicht Eigentümer, sorgt er dafür, dass der Eigentümer es tut.
    Ein Entgelt erhält der Kunde dafür nicht. Notar und Grundbuchamt bezahlt der Versorger.

- key: weiterleitung
  title: Weitergabe der Wärme
  standard: true
  text: |
    Der Kunde darf die Wärme an Mieter und andere Nutzer der versorgten Gebäude weitergeben. {regel_weitergabe}
    Gibt er Wärme weiter, sorgt er im Rahmen des rechtlich Möglichen dafür, dass die Empfänger gegen den Versorger keine weiter gehenden Ansprüche haben als er selbst nach {§haftung}.

- key: uebergabe
  title: Übergabestation und Grenzen
  standard: true
  text: |
    Der Kunde stellt für die Übergabestation unentgeltlich einen geeigneten, frostfreien und abschließbaren Raum sowie den Betriebsstrom zur Verfügung.
    {regel_grenze}
    An dieser Stelle geht die Wärme auf den Kunden über. Bis dorthin baut der Versorger, und bis dorthin reicht sein Eigentum; jede Seite hält instand, was ihr gehört. Der Wärmezähler und das Heizwasser des Netzes gehören immer dem Versorger.

- key: warmwasseranlage
  title: Anlage zur Warmwasserbereitung
  text: |
    Für Warmwasser, also Speicherladung und Zirkulation, hält der Versorger zusätzlich folgende Leistung bereit: {warmwasserleistung}.
    Errichtet der Versorger die Anlage zur Warmwasserbereitung, geht sie in das Eigentum des Kunden über, sobald sie in Betrieb gesetzt und vollständig bezahlt ist. Von da an wartet und erneuert der Kunde sie selbst und ist für die Trinkwasserhygiene verantwortlich.
    Der Kunde bemisst und dämmt seine Zirkulation so, dass das Wasser noch mindestens 55 °C warm zum Wärmeübertrager zurückkommt. Der Versorger baut ein Passstück ein, an dessen Stelle der Kunde einen eigenen Zähler für das Warmwasser setzen kann.

- key: kundenanlage
  title: Kundenanlage und Technische Anschlussbedingungen
  standard: true
  text: |
    Die Anlage hinter der Eigentumsgrenze ({§uebergabe}) errichtet und unterhält der Kunde. Er beauftragt damit Fachbetriebe und hält die Technischen Anschlussbedingungen (TAB) des Versorgers ein. Verantwortlich bleibt er auch für Teile, die er anderen überlässt.
    {regel_anlagenaenderung} Schäden und undichte Stellen meldet er sofort.
    Neue TAB und neue allgemeine Versorgungsbedingungen gelten erst, nachdem der Versorger sie öffentlich bekannt gegeben hat.

- key: pruefung
  title: Prüfung der Kundenanlage
  standard: true
  text: |
    Der Versorger darf die Kundenanlage in vernünftigen Abständen prüfen oder prüfen lassen. Den Termin stimmt er mit dem Kunden ab.
    Findet er einen Mangel, der die Versorgung gefährden kann, nennt er ihn schriftlich. Der Kunde behebt ihn ohne schuldhaftes Zögern.
    Ob er prüft oder nicht: Der Versorger steht nicht dafür ein, dass die Kundenanlage in Ordnung ist. § 14 Abs. 3 Satz 2 AVBFernwärmeV bleibt unberührt.

- key: heizwasser
  title: Heizwasser und Wasserverluste
  text: |
    Das Heizwasser im Netz gehört dem Versorger. Der Kunde darf es weder verunreinigen noch ohne Zustimmung entnehmen.
    Nachfüllungen und Verluste in der Kundenanlage werden einmal im Jahr erfasst und zum Preis aus dem Preisblatt berechnet. Nennt es keinen, erstattet der Kunde die nachgewiesenen Kosten.

- key: bau
  title: Bodenaushub und Verzögerungen
  text: |
    Der Kunde nennt vor Baubeginn alle ihm bekannten Leitungen, Altlasten und Hindernisse im Boden. Ist der Aushub auf seinem Grundstück belastet, bleibt er Sache des Eigentümers; der Kunde trägt die Mehrkosten für Untersuchung und Entsorgung und hält den Versorger von Ansprüchen Dritter und der Behörden frei.
    Der Versorger kündigt rechtzeitig an, welche Flächen und Räume er braucht. Kann er sie nur eingeschränkt nutzen, erstattet der Kunde auf Rechnung den Mehraufwand, etwa für Lagerplatz, Verfüllung oder Geräte.
    Verzögert sich der Bau durch Frost, fehlende Genehmigungen, Funde im Boden oder ausstehende Vorarbeiten des Kunden, verschieben sich die Termine des Versorgers entsprechend. Der Versorger unterrichtet den Kunden, sobald er davon weiß.

- key: messung
  title: Messung
  standard: true
  text: |
    Der Versorger misst die gelieferte Wärme mit einem Zähler, der dem Mess- und Eichrecht entspricht. Er wählt den Zähler aus, baut ihn ein und darf ihn aus der Ferne ablesen. {regel_monatsablesung}
    Der Kunde kann jederzeit verlangen, dass eine anerkannte Stelle den Zähler prüft. Überschreitet die Abweichung die gesetzlichen Fehlergrenzen, trägt der Versorger die Kosten, sonst der Kunde.
    Fällt der Zähler aus oder lässt er sich nicht ablesen, darf der Versorger den Verbrauch nach den §§ 20 und 21 AVBFernwärmeV schätzen.

- key: anschlusskosten
  title: Anschlusskosten
  standard: true
  text: |
    Für einen neuen Anschluss zahlt der Kunde einmalig den Baukostenzuschuss (§ 9 AVBFernwärmeV) und die Kosten des Hausanschlusses (§ 10 AVBFernwärmeV), die getrennt ausgewiesen werden. {anschlusskosten}
    Der Versorger stellt sie {anschlusskosten_faellig} in Rechnung. Die Zahlungsfrist beträgt {zahlungsfrist_anschluss} ab Zugang.
    Wird der Hausanschluss binnen fünf Jahren zum Teil des Verteilungsnetzes, teilt der Versorger die Kosten neu auf und erstattet, was der Kunde zu viel gezahlt hat.

- key: preise
  title: Preise
  standard: true
  text: |
    Der Kunde zahlt die Preise des Tarifs „{tarif}“. Das Preisblatt nennt jeden Preisbestandteil und seine Höhe. Die Umsatzsteuer kommt in gesetzlicher Höhe hinzu.
    Die Preise, die nicht vom Verbrauch abhängen, schuldet der Kunde {grundpreis_ab}. Sie fallen auch an, solange er keine Wärme bezieht oder die Lieferung nach {§verzug} eingestellt ist.

- key: preisaenderung
  title: Preisänderung
  standard: true
  text: |
    Die Preise steigen und fallen nach den Formeln und zu den Terminen im Preisblatt. Dort steht zu jeder Größe, wer sie veröffentlicht und welcher Zeitraum zählt.
    Der Versorger teilt jede Änderung mit ihrer Berechnung mit. Dabei weist er aus, welcher Anteil der Änderung auf die Brennstoffkosten entfällt.
    Eine wirksame Formel kann der Versorger nicht einseitig ändern. Ist eine Formel unwirksam oder wird sie es, darf er sie für die Zukunft durch eine ersetzen, die § 24 Abs. 4 AVBFernwärmeV genügt; wo das Interesse der Kunden es verlangt, muss er es. Die neue Formel gilt erst nach ihrer öffentlichen Bekanntgabe. Der Versorger teilt sie dem Kunden mit dem Grund mit.

- key: festpreise
  title: Preisänderung ohne Index
  text: |
    Die Preise sind an keinen Index gebunden. Es bleibt bei den Preisen des Preisblatts, bis beide Seiten neue vereinbaren.
    Hält der Versorger neue Preise für nötig, schlägt er sie dem Kunden vorher in Textform vor und nennt den Grund.

- key: indexersatz
  title: Ersatz und Umbasierung eines Index
  standard: true
  text: |
    Wird ein Index aus {§preisaenderung} auf ein neues Basisjahr umgestellt, rechnet der Versorger den Ausgangswert so um, dass sich die Preise dadurch nicht ändern.
    Wird ein Index nicht mehr veröffentlicht, tritt der vom Herausgeber benannte Nachfolger an seine Stelle, sonst der Index, der ihm sachlich am nächsten kommt. Absatz 1 gilt entsprechend.

- key: abgaben
  title: Neue Steuern, Abgaben und Umweltauflagen
  standard: true
  text: |
    Verteuern nach Vertragsschluss neue oder höhere Steuern, Abgaben, Umlagen oder gesetzliche Umweltauflagen die Erzeugung oder Lieferung der Wärme unmittelbar, darf der Versorger die Mehrkosten ohne Aufschlag weitergeben. Das gilt nicht, soweit {§preisaenderung} sie schon erfasst.
    Entlastungen gibt er in gleicher Weise und zum gleichen Zeitpunkt weiter.

- key: abrechnung
  title: Abrechnung und Fälligkeit
  standard: true
  text: |
    Abrechnungszeitraum ist {abrechnungszeitraum}. Der Versorger rechnet {abrechnungsfrist} nach dessen Ende ab. Einen anderen Abrechnungszeitraum kündigt er {ankuendigung_abrechnungszeitraum} vorher an.
    Rechnungen sind {zahlungsfrist} nach Zugang fällig. Für die Zustellung rechnet der Versorger {zugangsfrist} ab dem Rechnungsdatum hinzu.
    Ein Guthaben wird {guthabenfrist} erstattet oder mit dem nächsten Abschlag verrechnet.
    {regel_rechnung_per_email}

- key: abschlaege
  title: Abschläge und Zahlungsweise
  standard: true
  text: |
    Der Kunde zahlt {abschlaege} im Jahr. Abschläge sind gleich hoch und jeweils am {abschlagstag} des Monats fällig.
    Ihre Höhe richtet sich {abschlagshoehe}, im ersten Jahr nach dem Verbrauch vergleichbarer Kunden. Macht der Kunde glaubhaft, dass er deutlich weniger verbraucht, wird das berücksichtigt.
    {regel_zahlungsweise}

- key: verzug
  title: Verzug und Verrechnung von Zahlungen
  standard: true
  text: |
    Zahlt der Kunde nicht rechtzeitig, schuldet er die gesetzlichen Verzugszinsen und die Pauschalen aus dem Preisblatt für Mahnung, Sperre und Wiederaufnahme. Er darf nachweisen, dass keine oder geringere Kosten entstanden sind.
    {regel_verrechnung} Innerhalb einer Forderung werden zuerst Kosten, dann Zinsen und zuletzt die Hauptforderung getilgt.
    Zahlt der Kunde trotz Mahnung nicht, darf der Versorger die Lieferung zwei Wochen nach einer Androhung einstellen, es sei denn, die Folgen stehen außer Verhältnis und der Kunde wird voraussichtlich zahlen. Im Übrigen gilt § 33 AVBFernwärmeV.

- key: abtretung
  title: Abtretung von Forderungen gegen Mieter
  text: |
    Vermietet der Kunde versorgte Räume, tritt er dem Versorger zur Sicherheit seine Ansprüche gegen die Mieter auf Zahlung der Wärmekosten ab, begrenzt auf die Höhe seiner Rückstände. Der Versorger nimmt die Abtretung an.
    Der Versorger legt die Abtretung nur offen, wenn der Kunde im Verzug ist ({§verzug}) und er es ihm vorher angekündigt hat. Sind die Rückstände bezahlt, tritt er die Ansprüche zurück ab.

- key: zutritt
  title: Zutritt
  standard: true
  text: |
    Der Kunde lässt Beauftragte des Versorgers, die sich ausweisen, auf das Grundstück und in die Räume, soweit das zum Prüfen, Warten und Ablesen oder für andere Rechte aus diesem Vertrag nötig ist. Dieses Zutrittsrecht ist ausdrücklich vereinbart.
    Müssen Räume Dritter betreten werden, kündigt der Versorger das {zutritt_frist} vorher an, und der Kunde sorgt für den Zugang. Bei Gefahr ist keine Ankündigung nötig.
    Wer den Zutritt verweigert, handelt dem Vertrag zuwider. Der Versorger darf dann nach § 33 Abs. 2 AVBFernwärmeV die Lieferung einstellen, wenn er das zwei Wochen vorher angedroht hat.

- key: schluessel
  title: Schlüssel
  text: |
    Der Kunde übergibt dem Versorger gegen Quittung zwei Sätze der Schlüssel, mit denen er den Raum der Übergabestation jederzeit erreicht. Tauscht der Kunde ein Schloss, übergibt er unaufgefordert neue.
    Der Versorger verwahrt die Schlüssel sicher, nutzt sie nur für den Zutritt nach {§zutritt} und gibt sie bei Vertragsende zurück.

- key: haftung
  title: Haftung
  standard: true
  text: |
    Für Schäden durch eine unterbrochene oder unregelmäßige Lieferung haftet der Versorger nach § 6 AVBFernwärmeV.
    Für andere Schäden haften beide Seiten bei Vorsatz und grober Fahrlässigkeit unbeschränkt. Bei einfacher Fahrlässigkeit haften sie nur, wenn sie eine Pflicht verletzen, ohne die der Vertrag nicht durchführbar wäre, und nur für den vorhersehbaren, typischen Schaden.
    Die Haftung für Leben, Körper und Gesundheit und die Haftung nach zwingenden Gesetzen bleiben unbeschränkt.

- key: laufzeit
  title: Laufzeit, Verlängerung und Kündigung
  standard: true
  text: |
    Der Vertrag tritt in Kraft, {inkrafttreten}.
    Die erste Laufzeit endet {laufzeitende}. {regel_verspaeteter_beginn}
    Jede Seite kann zum Ende der Laufzeit kündigen. Die Kündigungsfrist beträgt {kuendigungsfrist}. Ohne rechtzeitige Kündigung verlängert sich der Vertrag jedes Mal um {verlaengerung}.
    Die Kündigung bedarf der Schriftform; maßgeblich ist der Tag, an dem sie zugeht. Das Recht zur Kündigung aus wichtigem Grund bleibt bestehen.

- key: unbefristet
  title: Vertrag ohne feste Laufzeit
  values: {open_ended: true, open_notice: 3m, open_notice_to: month}
  text: |
    {regel_unbefristet} Jede Seite kann ihn kündigen. Die Kündigungsfrist beträgt {kuendigungsfrist_unbefristet} {kuendigungstermin}.

- key: altvertraege
  title: Frühere und entgegenstehende Verträge
  text: |
    Sobald dieser Vertrag in Kraft tritt, ersetzt er alles, was beide Seiten früher über die Wärmeversorgung dieses Grundstücks vereinbart haben.
    Der Kunde steht dafür ein, dass ihn bei Lieferbeginn kein Vertrag mit einem anderen daran hindert, die Wärme abzunehmen.

- key: rechtsnachfolge
  title: Rechtsnachfolge
  standard: true
  text: |
    Veräußert der Kunde das Grundstück, teilt er das dem Versorger unverzüglich mit und verpflichtet den Erwerber, in diesen Vertrag einzutreten. Der Nachfolger übernimmt die laufende Vertragszeit ({§laufzeit}). {regel_nachfolge}
    Zum Tag des Wechsels wird der Zähler abgelesen, und der bisherige Kunde erhält eine Schlussrechnung.
    Der Versorger darf den Vertrag auf ein anderes Unternehmen übertragen und gibt das öffentlich bekannt. {regel_versorgerwechsel}

- key: miteigentuemer
  title: Mehrere Eigentümer
  text: |
    Gehört das Grundstück mehreren Personen, haften sie als Gesamtschuldner. Ist der Kunde eine Gemeinschaft der Wohnungseigentümer, ist die Gemeinschaft selbst Vertragspartnerin.
    Die Eigentümer benennen eine Person, die für alle Erklärungen abgibt und entgegennimmt, und melden jeden Wechsel dieser Person.
    Unterschreiben nicht alle Eigentümer, erklärt, wer unterschreibt, dass er von den anderen Vollmacht für diesen Vertrag hat.

- key: vertraulichkeit
  title: Vertraulichkeit
  text: |
    Beide Seiten nehmen bei der Durchführung aufeinander Rücksicht und geben den Inhalt dieses Vertrags nicht an Unbeteiligte weiter. Erlaubt bleibt, was ein Gesetz verlangt, was der Versorger ohnehin veröffentlicht und was Berater, Mieter oder ein Nachfolger wissen müssen.

- key: verordnung
  title: Verordnung und Rangfolge
  standard: true
  text: |
    AVBFernwärmeV ist die Verordnung über Allgemeine Bedingungen für die Versorgung mit Fernwärme. {regel_verordnung}
    Für Messung und Abrechnung gilt außerdem die Fernwärme- oder Fernkälte-Verbrauchserfassungs- und -Abrechnungsverordnung (FFVAV).
    Bei Widersprüchen gilt, soweit kein zwingendes Recht entgegensteht, diese Reihenfolge:
    - Nachträge, der jüngere vor dem älteren,
    - dieser Vertrag,
    - das Preisblatt,
    - die übrigen Anlagen.

- key: datenschutz
  title: Datenschutz
  standard: true
  text: |
    Der Versorger verarbeitet Kontakt-, Vertrags-, Verbrauchs- und Zahlungsdaten, um diesen Vertrag und seine gesetzlichen Pflichten zu erfüllen (Art. 6 Abs. 1 Buchst. b und c DSGVO). Er löscht sie, wenn er sie nicht mehr braucht und die Aufbewahrungsfristen abgelaufen sind.
    Betroffene können Auskunft, Berichtigung, Löschung, Einschränkung und Übertragung verlangen, der Verarbeitung widersprechen und sich bei einer Aufsichtsbehörde beschweren. Verantwortlich ist {versorger}, {versorger_anschrift}.

- key: widerruf
  title: Widerrufsrecht
  audience: consumer
  standard: true
  text: |
    Der Kunde kann diesen Vertrag als Verbraucher ohne Begründung widerrufen. Die Frist beträgt {widerrufsfrist} ab Vertragsschluss und beginnt nicht vor dieser Belehrung. Es genügt, den Widerruf rechtzeitig abzusenden.
    Der Widerruf ist eindeutig zu erklären, etwa per Brief oder E-Mail an {versorger}, {versorger_anschrift} ({versorger_kontakt}). Der Kunde kann das beigefügte Formular verwenden, muss es aber nicht.
    Nach einem Widerruf erstattet der Versorger alle erhaltenen Zahlungen binnen 14 Tagen, kostenfrei und auf dem Weg, auf dem sie geleistet wurden.
    Hat der Kunde ausdrücklich verlangt, dass die Arbeiten am Anschluss oder die Lieferung vor Ablauf der Widerrufsfrist beginnen, zahlt er einen angemessenen Betrag für die Arbeiten und die Wärme, die er bis zum Widerruf erhalten hat. Der Betrag richtet sich nach den vereinbarten Preisen und danach, welcher Teil der Leistung schon erbracht ist. Ohne ein solches Verlangen zahlt er dafür nichts.

# The statutory model, Anlage 1 to Art. 246a § 1 (2) EGBGB, filled in for heat and services.
- key: widerruf_muster
  title: Widerrufsbelehrung
  audience: consumer
  text: |
    # Widerrufsrecht
    Sie haben das Recht, binnen vierzehn Tagen ohne Angabe von Gründen diesen Vertrag zu widerrufen.
    Die Widerrufsfrist beträgt vierzehn Tage ab dem Tag des Vertragsabschlusses.
    Um Ihr Widerrufsrecht auszuüben, müssen Sie uns ({versorger}, {versorger_anschrift}, {versorger_kontakt}) mittels einer eindeutigen Erklärung (z. B. ein mit der Post versandter Brief oder eine E-Mail) über Ihren Entschluss, diesen Vertrag zu widerrufen, informieren. Sie können dafür das beigefügte Muster-Widerrufsformular verwenden, das jedoch nicht vorgeschrieben ist.
    Zur Wahrung der Widerrufsfrist reicht es aus, dass Sie die Mitteilung über die Ausübung des Widerrufsrechts vor Ablauf der Widerrufsfrist absenden.
    # Folgen des Widerrufs
    Wenn Sie diesen Vertrag widerrufen, haben wir Ihnen alle Zahlungen, die wir von Ihnen erhalten haben, einschließlich der Lieferkosten (mit Ausnahme der zusätzlichen Kosten, die sich daraus ergeben, dass Sie eine andere Art der Lieferung als die von uns angebotene, günstigste Standardlieferung gewählt haben), unverzüglich und spätestens binnen vierzehn Tagen ab dem Tag zurückzuzahlen, an dem die Mitteilung über Ihren Widerruf dieses Vertrags bei uns eingegangen ist. Für diese Rückzahlung verwenden wir dasselbe Zahlungsmittel, das Sie bei der ursprünglichen Transaktion eingesetzt haben, es sei denn, mit Ihnen wurde ausdrücklich etwas anderes vereinbart; in keinem Fall werden Ihnen wegen dieser Rückzahlung Entgelte berechnet.
    Haben Sie verlangt, dass die Dienstleistungen oder Lieferung von Fernwärme während der Widerrufsfrist beginnen soll, so haben Sie uns einen angemessenen Betrag zu zahlen, der dem Anteil der bis zu dem Zeitpunkt, zu dem Sie uns von der Ausübung des Widerrufsrechts hinsichtlich dieses Vertrags unterrichten, bereits erbrachten Dienstleistungen im Vergleich zum Gesamtumfang der im Vertrag vorgesehenen Dienstleistungen entspricht.

- key: streitbeilegung
  title: Beschwerden und Streitbeilegung
  audience: consumer
  standard: true
  text: |
    Beschwerden richtet der Kunde an den Versorger ({versorger_kontakt}). Kommt keine Einigung zustande, kann er die Universalschlichtungsstelle des Bundes anrufen (www.universalschlichtungsstelle.de).
    Der Versorger ist nicht verpflichtet, an ihrem Verfahren teilzunehmen, aber dazu bereit. Der Weg zu den Gerichten bleibt offen.

- key: gerichtsstand
  title: Gerichtsstand
  audience: business
  standard: true
  text: |
    Ist der Kunde Kaufmann, eine juristische Person des öffentlichen Rechts oder ein öffentlich-rechtliches Sondervermögen, ist Gerichtsstand {versorger_sitz}.

- key: haertefall
  title: Wesentliche Änderung der Verhältnisse
  text: |
    Ändern sich die wirtschaftlichen, technischen oder rechtlichen Grundlagen dieses Vertrags so stark, dass einer Seite das Festhalten an ihm nicht mehr zuzumuten ist, kann sie verlangen, dass er angemessen angepasst wird. Für Änderungen, die {§preisaenderung} erfasst, gilt das nicht.

- key: schluss
  title: Schriftform und unwirksame Bestimmungen
  standard: true
  text: |
    Änderungen dieses Vertrags werden in einem datierten, schriftlichen Nachtrag festgehalten. Individuelle Abreden haben Vorrang.
    Ist eine Bestimmung unwirksam, bleibt der übrige Vertrag wirksam. An ihre Stelle tritt die gesetzliche Regelung.

- key: ausfertigungen
  title: Ausfertigungen
  standard: true
  text: |
    Der Vertrag wird zweimal ausgefertigt; jede Seite erhält ein unterschriebenes Exemplar. Die nachstehend aufgeführten Anlagen sind Teil des Vertrags.
