"""What a study prints in the terminal: paragraphs and tables, in order."""

from harmattan.present.documents.document import Table

Summary = list[str | Table]
MOST_ROWS = 40
