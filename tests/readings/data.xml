<locks xmlns="urn:locks">
  <lock id="7" gates="2"><name>Top &amp; Tail</name><depth unit="m">3</depth><manned/></lock>
</locks>
