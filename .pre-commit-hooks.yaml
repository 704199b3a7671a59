- id: redleaf-check-markers
  name: no conflict markers in documents
  description: Fails if a document has conflict markers left in it. A heading's underline is not taken for one.
  entry: redleaf check-markers --
  language: rust
  types: [file]
