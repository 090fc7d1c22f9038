# The suppliers of the example tariffs. Names, addresses, tax numbers and bank details are invented.
- supplier:
    code: spreebogen
    name: Spreebogen Wärme GmbH (Beispiel)
    street: Am Kesselhaus 4
    postcode: "12489"
    city: Berlin
    federal_state: BE
    phone: 030 23125 100
    email: service@spreebogen.example
    website: www.spreebogen.example
    tax_number: 37/000/00001
    register: Amtsgericht Musterstadt, HRB 00001
    management: Johanna Beispiel
    bank_name: Musterbank
    iban: DE59999999990000001001
    creditor_id: DE23ZZZ09999999991
    colour: "#0f5c6e"
    invoice_prefix: SW
  networks:
    - {code: berlin-fernwaerme, name: Berlin Fernwärme, federal_state: BE}
    # Read on a month's last working day, which Easter can put three days before its end.
    - {code: berlin-sportforum, name: Berlin Sportforum, federal_state: BE, early_reading_days: 3}
- supplier:
    code: rheinaue
    name: Rheinaue Nahwärme eG (Beispiel)
    street: Pumpenweg 12
    postcode: "77694"
    city: Kehl
    federal_state: BW
    phone: 07851 000000
    email: service@rheinaue.example
    website: www.rheinaue.example
    tax_number: 08000/00002
    register: Amtsgericht Musterstadt, GnR 00002
    management: Martin Muster, Elif Exempel
    bank_name: Musterbank
    iban: DE95999999990000002002
    creditor_id: DE93ZZZ09999999992
    colour: "#2f6b3a"
    invoice_prefix: RN
  networks:
    - {code: kehl-huehnerbund, name: Kehl Hühnerbund, federal_state: BW}
- supplier:
    code: kinzigtal
    name: Kinzigtal Quartierswärme GmbH (Beispiel)
    street: Heizwerkstraße 7
    postcode: "63457"
    city: Hanau
    federal_state: HE
    phone: 069 90009 100
    email: service@kinzigtal.example
    website: www.kinzigtal.example
    tax_number: 022/000/00003
    register: Amtsgericht Musterstadt, HRB 00003
    management: Petra Probe
    bank_name: Musterbank
    iban: DE34999999990000003003
    creditor_id: DE66ZZZ09999999993
    colour: "#8a3a1c"
    invoice_prefix: KQ
  networks:
    - {code: hanau-pioneer, name: Hanau Pioneer, federal_state: HE}
