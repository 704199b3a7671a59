<doc><p>Depth > 3 m.</p></doc>
