"""A document as one HTML page."""

from collections.abc import Sequence

from harmattan.core.notices import Notice, Weight
from harmattan.present import html
from harmattan.present.documents.document import Document


def document_page(document: Document, notices: Sequence[Notice] = ()) -> str:
    """Return the page. The run's `notices` give the document's warnings their weights."""
    from harmattan.present.documents.charts import chart_url  # matplotlib is slow to import

    known = {notice.text: notice for notice in notices}
    weighted = [known.get(text, Notice("note", Weight.RESULT, text)) for text in document.warnings]
    return html.render(
        "document.html",
        styles=html.styles("base"),
        picture=chart_url,
        notices=weighted,
        **vars(document),
    )
