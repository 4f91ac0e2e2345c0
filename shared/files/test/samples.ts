export const OFX_SGML = `OFXHEADER:100
DATA:OFXSGML
VERSION:102
CHARSET:1252

<OFX>
<BANKMSGSRSV1><STMTTRNRS><STMTRS>
<CURDEF>EUR
<BANKACCTFROM><BANKID>1<ACCTID>12345678<ACCTTYPE>CHECKING</BANKACCTFROM>
<BANKTRANLIST><DTSTART>20260301<DTEND>20260331120000
<STMTTRN>
<TRNTYPE>CREDIT
<DTPOSTED>20260302230000.000[-5:EST]
<TRNAMT>1250.50
<FITID>A1
<NAME>Café & Sons
<MEMO>INV-0001 &amp; INV-0002
</STMTTRN>
<STMTTRN>
<TRNTYPE>XFER
<DTPOSTED>20260315
<TRNAMT>-20,5
<FITID>A2
<NAME>Savings
<BANKACCTTO><BANKID>1<ACCTID>999</BANKACCTTO>
</STMTTRN>
</BANKTRANLIST></STMTRS></STMTTRNRS></BANKMSGSRSV1>
</OFX>
`;

export const OFX_XML = `<?xml version="1.0" encoding="UTF-8"?>
<?OFX OFXHEADER="200" VERSION="220"?>
<OFX><CREDITCARDMSGSRSV1><CCSTMTTRNRS><CCSTMTRS><CURDEF>USD</CURDEF>
<CCACCTFROM><ACCTID>4111</ACCTID></CCACCTFROM>
<BANKTRANLIST><DTSTART>20260301</DTSTART><DTEND>20260331</DTEND>
<!-- <STMTTRN> -->
<STMTTRN><TRNTYPE>CREDIT</TRNTYPE><DTPOSTED>20260304</DTPOSTED><TRNAMT>+84.00</TRNAMT><FITID>B1</FITID>
<NAME><![CDATA[A <b> Café]]></NAME><MEMO/><REFNUM>INV-7</REFNUM>
<ORIGCURRENCY><CURRATE>1.2</CURRATE><CURSYM>GBP</CURSYM></ORIGCURRENCY></STMTTRN>
</BANKTRANLIST>
<BANKTRANLISTP><STMTTRNP><DTTRAN>20260330</DTTRAN><TRNAMT>-9.00</TRNAMT></STMTTRNP></BANKTRANLISTP>
</CCSTMTRS></CCSTMTTRNRS></CREDITCARDMSGSRSV1></OFX>
`;

const detail = (amount: string, name: string, invoice: string) => `<TxDtls>
<Refs><EndToEndId>NOTPROVIDED</EndToEndId></Refs><AmtDtls><TxAmt><Amt Ccy="EUR">${amount}</Amt></TxAmt></AmtDtls>
<RltdPties><Dbtr><Nm>${name}</Nm></Dbtr></RltdPties><RmtInf><Ustrd>${invoice}</Ustrd></RmtInf></TxDtls>`;

export const CAMT = `<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.02"><BkToCstmrStmt><Stmt>
<Acct><Id><IBAN>DE02120300000000202051</IBAN></Id><Ccy>EUR</Ccy></Acct>
<Bal><Tp><CdOrPrtry><Cd>PRCD</Cd></CdOrPrtry></Tp><Dt><Dt>2026-02-28</Dt></Dt></Bal>
<Bal><Tp><CdOrPrtry><Cd>CLBD</Cd></CdOrPrtry></Tp><Dt><Dt>2026-03-31</Dt></Dt></Bal>
<Ntry><Amt Ccy="EUR">300.50</Amt><CdtDbtInd>CRDT</CdtDbtInd><Sts>BOOK</Sts>
<BookgDt><Dt>2026-03-02</Dt></BookgDt><AcctSvcrRef>E1</AcctSvcrRef>
<NtryDtls>${detail('100.00', 'Café Müller', 'INV-1')}${detail('200.50', 'Acme &amp; Co', 'INV-2')}</NtryDtls></Ntry>
<Ntry><Amt Ccy="EUR">100.00</Amt><CdtDbtInd>DBIT</CdtDbtInd><RvslInd>true</RvslInd><Sts>BOOK</Sts>
<BookgDt><DtTm>2026-03-09T23:30:00-05:00</DtTm></BookgDt><AcctSvcrRef>E2</AcctSvcrRef>
<NtryDtls>${detail('100.00', 'Café Müller', 'INV-1')}</NtryDtls></Ntry>
<Ntry><Amt Ccy="EUR">7.00</Amt><CdtDbtInd>CRDT</CdtDbtInd><Sts>PDNG</Sts></Ntry>
</Stmt></BkToCstmrStmt></Document>
`;
