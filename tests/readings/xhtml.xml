<html xmlns="http://www.w3.org/1999/xhtml"><head><title>Locks</title></head>
<body><h2>Gates</h2><p>See <a href="fees.html">the <b>fees</b></a>.<br/>Then pay.</p><ol start="2"><li>Open.</li></ol></body></html>
