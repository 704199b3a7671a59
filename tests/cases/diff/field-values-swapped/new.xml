<c>
<from>Robert Edward Smith</from>
<to>Alice Margaret Johnson</to>
</c>
