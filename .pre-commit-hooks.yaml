- id: llgram-check
  name: llgram check
  description: Fails if a grammar has a conflict or another error.
  entry: llgram check
  language: rust
  files: \.ll$

- id: llgram-fmt
  name: llgram fmt
  description: Lays out grammars.
  entry: llgram fmt --write
  language: rust
  files: \.ll$
