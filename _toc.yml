format: jb-book
root: book/index
parts:
  - caption: The papers
    chapters:
      - file: notebooks/speed
        sections:
          - file: notebooks/speed-how-it-works
            title: How it works
          - file: notebooks/speed-beyond
            title: Beyond the paper
      - file: notebooks/maintenance
        sections:
          - file: notebooks/maintenance-how-it-works
            title: How it works
          - file: notebooks/maintenance-beyond
            title: Beyond the paper
      - file: notebooks/flows
        sections:
          - file: notebooks/flows-how-it-works
            title: How it works
          - file: notebooks/flows-beyond
            title: Beyond the paper
      - file: notebooks/pipeline
        sections:
          - file: notebooks/pipeline-how-it-works
            title: How it works
          - file: notebooks/pipeline-beyond
            title: Beyond the paper
      - file: notebooks/containers
        sections:
          - file: notebooks/containers-how-it-works
            title: How it works
          - file: notebooks/containers-beyond
            title: Beyond the paper
  - caption: The evidence
    chapters:
      - file: book/ledger
      - file: book/errata
        sections:
          - file: book/authors/speed
          - file: book/authors/maintenance
          - file: book/authors/flows
          - file: book/authors/pipeline
          - file: book/authors/containers
      - file: book/coverage
      - file: book/method
      - file: book/rerun
  - caption: Your own method
    chapters:
      - file: notebooks/own-method
      - file: book/guides/own-method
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
