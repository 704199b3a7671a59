<doc><p>Depth &gt; 3 m.</p></doc>
