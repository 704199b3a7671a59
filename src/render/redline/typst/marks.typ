// The marks of this redline, by redleaf.
#let redleaf-ink(colour, body) = {
  set text(fill: colour)
  show image: it => box(stroke: 1pt + colour, it)
  body
}
#let redleaf-new(body) = redleaf-ink(rgb(0, 77, 204), underline(body))
#let redleaf-moved(body) = redleaf-ink(rgb(0, 115, 51), body)
#let redleaf-old(body) = {
  let colour = rgb(204, 26, 26)
  set math.equation(numbering: none)
  show math.equation: it => context {
    let size = measure(it)
    let rule = place(left + horizon, line(length: size.width, stroke: 0.5pt + colour))
    if it.block { align(center, box(width: size.width, it + rule)) } else { box(rule, height: 0.6em) + it }
  }
  redleaf-ink(colour, strike(body))
}
#let redleaf-note(words) = text(fill: luma(90), size: 0.75em, style: "italic", "[" + words + "]")
#let redleaf-source(source) = text(font: "DejaVu Sans Mono", size: 0.8em, source)
#let redleaf-line = linebreak()
#let redleaf-paragraph = parbreak()
// An entry with a number is listed only if the marks that have that number are never typeset.
#let redleaf-seen(number) = [#metadata(number)<redleaf-seen>]
#let redleaf-list(..entries) = context {
  let seen = (:)
  for mark in query(<redleaf-seen>) { seen.insert(str(mark.value), true) }
  let unseen = entries.pos().filter(((number, _)) => str(number) not in seen)
  if unseen != () {
    colbreak(weak: true)
    set par(justify: false, first-line-indent: 0pt)
    block(strong("Changes that have no mark in the text"))
    for (_, entry) in unseen { block(entry) }
  }
}
