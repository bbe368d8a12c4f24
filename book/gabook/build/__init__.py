"""The `gacore` command, which runs the notebooks and renders the site."""
