format: jb-book
root: book/index
parts:
  - caption: Start here
    numbered: 1
    chapters:
      - file: book/first-ga
      - file: book/method
  - caption: The papers
    numbered: 1
    chapters:
      - file: book/mcga
      - file: book/schema
      - file: book/morga
      - file: book/impga
      - file: book/good-points
      - file: book/npga
      - file: book/ecm
  - caption: Beyond the papers
    numbered: 1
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
