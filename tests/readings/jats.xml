<article><front><article-meta><title-group><article-title>Locks</article-title></title-group></article-meta></front>
<body><sec><title>Lift</title>
<p>It is <inline-formula><mml:math><mml:mfrac><mml:mi>h</mml:mi><mml:mn>2</mml:mn></mml:mfrac></mml:math></inline-formula> <xref rid="r1">[1]</xref>.</p>
<disp-formula><tex-math><![CDATA[$$a<b$$]]></tex-math></disp-formula>
<list list-type="order"><list-item><p>Open.</p></list-item></list>
<fig><caption><title>Top</title><p>From above.</p></caption><graphic xlink:href="top.png"/></fig>
</sec></body>
<back><ref-list><title>References</title><ref id="r1"><element-citation><article-title>Signals</article-title><year>1901</year></element-citation></ref>
<ref id="r2"><mixed-citation><article-title>Weirs</article-title>, 1902.</mixed-citation></ref></ref-list></back></article>
