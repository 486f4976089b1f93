format: jb-book
root: book/index
parts:
  - caption: The papers
    chapters:
      - file: notebooks/speed
  - caption: Your own problems
    chapters:
      - file: book/guides/files
      - file: book/guides/speed
  - caption: Reference
    chapters:
      - file: book/bibliography
