"""What only the notebooks of earlier releases call. tests/released runs them, unchanged.

None of it reads today's notebooks or changes today's modules.
The folder 0.2 holds that release's, which never change.
"""

from pathlib import Path

NOTEBOOKS = Path(__file__).with_name("0.2")
