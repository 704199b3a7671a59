#let fee(n) = { n * 9 }
= Port <port>
Moor *fast* at $x + 1$, see @port. // Check.

- One `line`
  + Two

#figure(image("a.svg", width: 50%), caption: [The _quay_.]) <quay>
