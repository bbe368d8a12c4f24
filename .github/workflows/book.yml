name: Book

on:
  pull_request:
  push:
    branches: [main]
  workflow_call:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.12", "3.13", "3.14"]
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - if: matrix.python == '3.11'
        run: sudo apt-get update && sudo apt-get install -y texlive-latex-base
      - run: make test
      - if: matrix.python == '3.11'
        run: make arithmetic-test

  other-systems: # publishing does not wait for these
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        system: [macos-latest, macos-15-intel, windows-latest]
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - run: python tasks.py test # what `make test` calls; Windows has no make

  book:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    outputs:
      # Each attempt has its own name, since deploy-pages refuses two artifacts of one name.
      site: site-${{ github.run_attempt }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: make lint
      - run: >-
          make book FLAGS="--fresh --repository $GITHUB_SERVER_URL/$GITHUB_REPOSITORY
          --revision $GITHUB_SHA"
      - run: make pdf # the runner's image has Chromium
      - run: make verify
      - run: make released-test PROFILE=${{ github.event_name == 'schedule' && 'paper' || 'quick' }}
      - run: sudo apt-get update && sudo apt-get install -y webkit2gtk-driver xvfb xauth
      - run: make browser-test
      - uses: actions/upload-pages-artifact@v5
        if: ${{ !cancelled() && hashFiles('_build/html/index.html') }} # to inspect a failure too
        with:
          name: site-${{ github.run_attempt }}
          path: _build/html
          retention-days: 30

  pages:
    if: github.ref == 'refs/heads/main' && github.event_name != 'schedule'
    runs-on: ubuntu-latest
    permissions:
      pages: read
    outputs:
      ready: ${{ steps.source.outputs.ready }}
    steps:
      - id: source
        name: See whether Pages takes its site from Actions
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          if ! answer=$(gh api "repos/$GITHUB_REPOSITORY/pages" --jq .build_type 2>&1); then
            echo "$answer"
            grep -q "HTTP 404" <<<"$answer" # Pages is off; any other error fails the job
          fi
          if [ "$answer" = workflow ]; then
            echo "ready=true" >>"$GITHUB_OUTPUT"
          else
            echo "::notice::To publish the book, set the source of Pages to GitHub Actions."
          fi

  publish:
    if: needs.pages.outputs.ready == 'true'
    needs: [test, book, pages]
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v5
        with:
          artifact_name: ${{ needs.book.outputs.site }}
