format: jb-book
root: book/index
parts:
  - caption: The papers
    chapters:
      - file: book/method
      - file: book/mcga
      - file: book/schema
      - file: book/morga
      - file: book/impga
      - file: book/good-points
      - file: book/npga
      - file: book/ecm
  - caption: Beyond the papers
    chapters:
      - file: book/fair-test
      - file: book/combined
      - file: book/suites
      - file: book/your-function
  - caption: The record
    chapters:
      - file: book/ledger
      - file: book/gaps
      - file: book/status
      - file: book/bibliography
  - caption: Manual
    chapters:
      - file: docs/library
      - file: docs/methods
      - file: docs/api
      - file: docs/commands
      - file: docs/parameters
      - file: docs/notebooks
      - file: docs/speed
      - file: docs/extending
