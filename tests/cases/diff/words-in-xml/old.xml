<?xml version="1.0"?>
<chapter xml:id="lock">
  <title>The lock</title>
  <para>Boats enter <emphasis>one at a time</emphasis>, when the <xref linkend="green"/> shows.</para>
  <orderedlist>
    <listitem><para>A narrowboat pays four coins.</para></listitem>
  </orderedlist>
  <Gate side="top"><width>2.1</width><Width>7</Width></Gate>
  <screen><![CDATA[open <top>]]></screen>
</chapter>
