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
    Der Kunde ist nicht Eigentümer des Grundstücks. Er legt vor Vertragsschluss die schriftliche Zustimmung des Eigentümers dazu vor, dass das Grundstück benutzt und der Hausanschluss hergestellt wird (§ 8 Abs. 5, § 10 Abs. 8 AVBFernwärmeV).
    Endet sein Mietverhältnis, kann der Kunde diesen Vertrag mit einer Frist von zwei Monaten kündigen.

- key: leistung
  title: Wärmeleistung
  standard: true
  text: |
    Der Versorger hält eine Wärmeleistung von {leistung} bereit. Der Kunde hat diesen Wert ermittelt oder ermitteln lassen. Der Versorger darf den Durchfluss auf das Maß begrenzen, das dieser Leistung entspricht.
    Der Kunde kann die Leistung einmal im Jahr mit einer Frist von vier Wochen zum Monatsende senken, ohne Nachweis um bis zu 50 Prozent.
    {regel_erneuerbare}
    Eine höhere Leistung setzt freie Kapazität im Netz und einen Nachtrag zu diesem Vertrag voraus.

- key: technik
  title: Technische Werte
  values: {supply_temperature_min: 70, supply_temperature_max: 90, return_temperature_limit: 50}
  text: |
    Wärmeträger ist Heizwasser. Seine Vorlauftemperatur folgt der Außentemperatur und liegt zwischen {vorlauf_min} und {vorlauf_max}.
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
    Bleibt der Rücklauf trotz eines Hinweises wärmer als vereinbart, darf der Versorger den Arbeitspreis mit einem Korrekturfaktor versehen, der den Mehraufwand ausgleicht. Er teilt die Messwerte und die Berechnung vorher mit.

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
    Die Kosten von Notar und Grundbuchamt trägt der Versorger.

- key: weiterleitung
  title: Weitergabe der Wärme
  standard: true
  text: |
    Der Kunde darf die Wärme an Mieter und andere Nutzer der versorgten Gebäude weitergeben. Für die Weitergabe an sonstige Dritte braucht er die schriftliche Zustimmung des Versorgers.
    Gibt er Wärme weiter, sorgt er im Rahmen des rechtlich Möglichen dafür, dass die Empfänger gegen den Versorger keine weiter gehenden Ansprüche haben als er selbst nach {§haftung}.

- key: uebergabe
  title: Übergabestation und Grenzen
  standard: true
  text: |
    Der Kunde stellt für die Übergabestation unentgeltlich einen geeigneten, frostfreien und abschließbaren Raum sowie den Betriebsstrom zur Verfügung.
    Soweit die Anlagen zu diesem Vertrag nichts anderes zeigen, gilt:
    - Liefergrenze ist der Ausgang der Übergabestation; dort geht die Wärme auf den Kunden über.
    - Baugrenze sind die Absperrarmaturen hinter der Station; bis dorthin baut der Versorger.
    - Eigentumsgrenze ist die Baugrenze; jede Seite hält instand, was ihr gehört.

- key: warmwasseranlage
  title: Anlage zur Warmwasserbereitung
  text: |
    Für Warmwasser, also Speicherladung und Zirkulation, hält der Versorger zusätzlich folgende Leistung bereit: {warmwasserleistung}.
    Errichtet der Versorger die Anlage zur Warmwasserbereitung, geht sie in das Eigentum des Kunden über, sobald sie in Betrieb gesetzt und vollständig bezahlt ist. Von da an wartet und erneuert der Kunde sie selbst und ist für die Trinkwasserhygiene verantwortlich.

- key: kundenanlage
  title: Kundenanlage und Technische Anschlussbedingungen
  standard: true
  text: |
    Die Anlage hinter der Eigentumsgrenze ({§uebergabe}) errichtet und unterhält der Kunde. Er beauftragt damit Fachbetriebe und hält die Technischen Anschlussbedingungen (TAB) des Versorgers ein.
    Änderungen und Erweiterungen der Anlage teilt der Kunde vorher mit, wenn sie die Leistung, die Temperaturen oder die Preise berühren. Schäden und undichte Stellen meldet er sofort.
    Neue TAB und neue allgemeine Versorgungsbedingungen gelten erst, nachdem der Versorger sie öffentlich bekannt gegeben hat.

- key: heizwasser
  title: Heizwasser und Wasserverluste
  text: |
    Das Heizwasser im Netz gehört dem Versorger. Der Kunde darf es weder verunreinigen noch ohne Zustimmung entnehmen.
    Nachfüllungen und Verluste in der Kundenanlage werden einmal im Jahr erfasst und zum Preis aus dem Preisblatt berechnet. Nennt es keinen, erstattet der Kunde die nachgewiesenen Kosten.

- key: bau
  title: Bodenaushub und Verzögerungen
  text: |
    Der Kunde nennt vor Baubeginn alle ihm bekannten Leitungen, Altlasten und Hindernisse im Boden. Ist der Aushub auf seinem Grundstück belastet, trägt er die Mehrkosten für Untersuchung und Entsorgung.
    Verzögert sich der Bau durch Frost, fehlende Genehmigungen, Funde im Boden oder ausstehende Vorarbeiten des Kunden, verschieben sich die Termine des Versorgers entsprechend. Der Versorger unterrichtet den Kunden, sobald er davon weiß.

- key: messung
  title: Messung
  standard: true
  text: |
    Der Versorger misst die gelieferte Wärme mit einem Zähler, der dem Mess- und Eichrecht entspricht. Er wählt den Zähler aus, baut ihn ein und darf ihn aus der Ferne ablesen.
    Der Kunde kann jederzeit verlangen, dass eine anerkannte Stelle den Zähler prüft. Überschreitet die Abweichung die gesetzlichen Fehlergrenzen, trägt der Versorger die Kosten, sonst der Kunde.
    Fällt der Zähler aus oder lässt er sich nicht ablesen, darf der Versorger den Verbrauch nach den §§ 20 und 21 AVBFernwärmeV schätzen.

- key: anschlusskosten
  title: Anschlusskosten
  standard: true
  text: |
    Der Kunde zahlt einmalig den Baukostenzuschuss (§ 9 AVBFernwärmeV) und die Kosten des Hausanschlusses (§ 10 AVBFernwärmeV) in der Höhe, die das Preisblatt oder das Angebot nennt. Beide Beträge werden getrennt ausgewiesen.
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
    Die Preise steigen und fallen nach den Formeln und zu den Terminen im Preisblatt. Die Formeln berücksichtigen die Kosten für Erzeugung und Bereitstellung der Wärme und die Verhältnisse auf dem Wärmemarkt.
    Der Versorger teilt jede Änderung mit ihrer Berechnung mit. Dabei weist er aus, welcher Anteil der Änderung auf die Brennstoffkosten entfällt.
    Die Formeln selbst kann der Versorger nicht einseitig durch öffentliche Bekanntgabe ändern.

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
    Zahlt der Kunde nicht rechtzeitig, schuldet er die gesetzlichen Verzugszinsen und die Kosten der Mahnung. Er darf nachweisen, dass geringere Kosten entstanden sind.
    {regel_verrechnung} Innerhalb einer Forderung werden zuerst Kosten, dann Zinsen und zuletzt die Hauptforderung getilgt.
    Zahlt der Kunde trotz Mahnung nicht, darf der Versorger die Lieferung zwei Wochen nach einer Androhung einstellen, es sei denn, die Folgen stehen außer Verhältnis und der Kunde wird voraussichtlich zahlen. Im Übrigen gilt § 33 AVBFernwärmeV.

- key: abtretung
  title: Abtretung von Forderungen gegen Mieter
  text: |
    Vermietet der Kunde versorgte Räume, tritt er dem Versorger zur Sicherheit seine Ansprüche gegen die Mieter auf Zahlung der Wärmekosten ab, begrenzt auf die Höhe seiner Rückstände. Der Versorger nimmt die Abtretung an.
    Der Versorger legt die Abtretung nur offen, wenn der Kunde im Verzug ist ({§verzug}) und er es ihm vorher angekündigt hat.

- key: zutritt
  title: Zutritt
  standard: true
  text: |
    Der Kunde lässt Beauftragte des Versorgers, die sich ausweisen, auf das Grundstück und in die Räume, soweit das zum Prüfen, Warten und Ablesen oder für andere Rechte aus diesem Vertrag nötig ist. Dieses Zutrittsrecht ist ausdrücklich vereinbart.
    Müssen Räume Dritter betreten werden, kündigt der Versorger das {zutritt_frist} vorher an, und der Kunde sorgt für den Zugang. Bei Gefahr ist keine Ankündigung nötig.

- key: schluessel
  title: Schlüssel
  text: |
    Der Kunde übergibt dem Versorger gegen Quittung die Schlüssel, mit denen er den Raum der Übergabestation jederzeit erreicht. Tauscht der Kunde ein Schloss, übergibt er unaufgefordert neue.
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
    Jede Seite kann zum Ende der Laufzeit kündigen. Die Kündigungsfrist beträgt {kuendigungsfrist}. Wird nicht rechtzeitig gekündigt, verlängert sich der Vertrag jeweils um {verlaengerung}.
    Die Kündigung bedarf der Schriftform; maßgeblich ist der Tag, an dem sie zugeht. Das Recht zur Kündigung aus wichtigem Grund bleibt bestehen.

- key: unbefristet
  title: Vertrag ohne feste Laufzeit
  values: {open_ended: true, open_notice: 3m, open_notice_to: month}
  text: |
    {regel_unbefristet} Jede Seite kann ihn kündigen. Die Kündigungsfrist beträgt {kuendigungsfrist_unbefristet} {kuendigungstermin}.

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
    Nach einem Widerruf erstattet der Versorger alle erhaltenen Zahlungen binnen 14 Tagen, kostenfrei und auf dem Weg, auf dem sie geleistet wurden. Schon gelieferte Wärme bezahlt der Kunde nur, wenn er ausdrücklich verlangt hat, dass die Lieferung vor Ablauf der Widerrufsfrist beginnt.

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
