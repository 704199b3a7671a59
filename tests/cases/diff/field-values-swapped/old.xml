<c>
<from>Alice Margaret Johnson</from>
<to>Robert Edward Smith</to>
</c>
