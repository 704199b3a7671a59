#set page(width: 14cm, height: auto)
#set heading(numbering: "1.")
#set math.equation(numbering: "(1)")
#let harbour = "Port  Ellen"
#let fee(nights, rate: 9) = {
  let total = nights * rate
  -1 + total // The first hour is free.
}
#let note(body) = block(inset: 4pt, stroke: 0.5pt, body)

= Arriving at #harbour <arriving>

The harbour office opens at *eight* and closes when the last boat is in. Call
on channel twelve before you pass the _outer mark_, and wait for an answer.
A pilot boards at the buoy -- weather allowing -- and takes you to a berth.
// The tariff is revised each spring.
Three nights cost #fee(3) coins, as @fees explains.

- Keep to the marked channel, and give way to the ferry, which cannot stop
  in less than its own length.
  - The ferry leaves on the hour.
  - It sounds its horn first.
- Show a light after dusk.

+ Moor fast.
+ Report to the office, with the `ship's  papers` in hand.

/ Slack water: The hour in which the current turns.

== Fees <fees>

#note[
  A berth is paid for in advance, and no money is given back if you leave
  early.#footnote[Storms are the one exception.]
]

The fee is $n dot r$ for $n$ nights, or in full
$ f(n) = sum_(k = 1)^n r_k + "dues owed" $ <sum>
and @sum holds for every boat. Ask at https://example.org/fees for more. \
Nothing is charged for a tender.

#figure(
  table(
    columns: (auto, 1fr),
    [Length], [Coins],
    [Under ten metres], [9],
    [Any other], [14],
  ),
  caption: [The tariff for one night.],
) <tariff>

```sh
moor --berth 7 \
    --nights 3
```

#for side in ("north", "south") [The #side pier is lit. ]
#if fee(1) > 5 [Coins only.] else [Cards too.]
