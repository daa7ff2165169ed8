"""The look of every matplotlib figure."""

from contextlib import AbstractContextManager

import matplotlib

from harmattan.present.style import palette


def house_style() -> AbstractContextManager[None]:
    """A context in which new figures take the project's fonts and colours."""
    return matplotlib.rc_context(
        {
            "font.size": 9,
            "text.color": palette.INK,
            "text.parse_math": False,  # a name with two dollar signs is still a name
            "axes.edgecolor": "#9aa3ab",
            "axes.labelcolor": palette.SOFT,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.titlelocation": "left",
            "axes.titleweight": "bold",
            "axes.titlesize": 10,
            "axes.axisbelow": True,
            "grid.color": "#e8eaec",
            "xtick.color": palette.SOFT,
            "ytick.color": palette.SOFT,
            "legend.frameon": False,
            "svg.hashsalt": "harmattan",
        }
    )
