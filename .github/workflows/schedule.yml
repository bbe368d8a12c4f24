# GitHub switches off a workflow that has a schedule in forks, and after 60 idle days.
# Only this one has any, so the others stay on.
name: Schedule

on:
  schedule:
    - cron: "17 4 * * 1"
    - cron: "43 3 1 * *"

permissions:
  contents: read

jobs:
  weekly:
    if: github.event.schedule == '17 4 * * 1'
    uses: ./.github/workflows/book.yml
    permissions: # a caller must grant what any job asks for, even one that is skipped
      contents: read
      pages: write
      id-token: write

  monthly:
    if: github.event.schedule == '43 3 1 * *'
    uses: ./.github/workflows/archives.yml
