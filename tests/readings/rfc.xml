<?xml version="1.0"?>
<!DOCTYPE rfc [
<!ENTITY canal "Grand Canal">
]>
<?rfc toc="yes"?>
<rfc docName="draft-locks">
  <front>
    <title abbrev="Locks">Passing Locks</title>
    <author fullname="The keeper"><organization>Canal Office</organization></author>
    <date month="May" year="2020"/>
    <keyword>locks</keyword>
    <abstract><t>On the &canal;&nbsp;&amp; &elsewhere;.</t></abstract>
  </front>
  <middle>
    <section title="Gates &amp; sills" anchor="top.gate">
      <t>Boats <bcp14>MUST</bcp14> wait (<xref target="top.gate"/>, <xref target="SIGNALS" section="2"/>,
        <xref target="fees">fees</xref>, <eref target="https://example.org/"/>) for <spanx style="verb">GO</spanx>:
        <list style="hanging">
          <t hangText="Sill:">A ledge.<vspace/>Of stone.</t>
        </list>
        <list style="numbers"><t>Open.</t><t>Close.</t></list>
      </t>
      <figure title="A gate"><artwork><![CDATA[
  |<-->|
  |    |
]]></artwork></figure>
      <texttable title="Fees">
        <ttcol>Boat</ttcol><ttcol>Fee</ttcol>
        <c>Barge</c><c>9</c>
        <c>Raft</c><c/>
        <postamble>In coins.</postamble>
      </texttable>
      <section><name>In version 3</name>
        <dl><dt>Weir</dt><dd>A dam.</dd></dl>
        <table><name>Depths</name><thead><tr><th colspan="2">Depth</th></tr></thead></table>
      </section>
    </section>
  </middle>
  <back>
    <references title="References">
      <reference anchor="SIGNALS">
        <front><title> Signals </title><author fullname="The clerk"/><date year="1901"/></front>
        <seriesInfo name="Leaflet" value="7"/>
      </reference>
    </references>
  </back>
</rfc>
