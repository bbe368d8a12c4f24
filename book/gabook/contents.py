"""The index of papers and chapters. Each chapter has a notebook, and a package in chapters/."""

# Each paper's method, and its baseline. The chapters that set all methods side by side read this.
PAPERS = {"mcga": "ga", "morga": "brga", "impga": "bga", "ecm": "ax", "npga": None}

# The build starts them in this order, so the slowest come first.
CHAPTERS = (
    "mcga",
    "ecm",
    "fair-test",
    "npga",
    "impga",
    "morga",
    "good-points",
    "suites",
    "schema",
    "your-function",
    "combined",
    "first-ga",
)

# Pages that are drawn from the chapters' results.
SUMMARIES = ("index", "ledger", "gaps", "status")
