format: jb-book
root: book/index
parts:
  - caption: The papers
    chapters:
      - file: notebooks/speed
      - file: notebooks/maintenance
      - file: notebooks/flows
      - file: notebooks/pipeline
      - file: notebooks/containers
  - caption: The evidence
    chapters:
      - file: book/ledger
      - file: book/errata
      - file: book/coverage
      - file: book/method
      - file: book/rerun
  - caption: Your own problems
    chapters:
      - file: book/guides/files
      - file: book/guides/speed
      - file: book/guides/maintenance
      - file: book/guides/flows
      - file: book/guides/pipeline
      - file: book/guides/containers
      - file: book/benchmarks
  - caption: Reference
    chapters:
      - file: book/commands
      - file: book/api
      - file: book/architecture
      - file: book/bibliography
