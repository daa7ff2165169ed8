"""Writing results.xlsx."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter
from pydantic import BaseModel

from harmattan.core.sources import Log
from harmattan.present.wording.screen import sources
from harmattan.present.wording.statement import Statement
from harmattan.settings.merging import flattened

MAX_ROWS = 60_000  # beyond this, writing takes longer than the run; the CSV has every row
# The first pattern that matches a column's name gives its number format.
_FORMATS = (
    (r"unserved_share", "0.000%"),
    (r"cost_cut|utilisation", "0.0%"),
    (r"usd_per_mmbtu", "0.00"),
    (r"^km$|mmbtu_per_year", "#,##0"),
    (r"discount_rate|irr|capacity_factor|coverage|share|demand_met|chance|depreciation", "0.0%"),
    (r"per_kwh|longitude|latitude", "0.0000"),
    (r"usd|population|gdp|turbines|rank|regions|co2", "#,##0"),
    (r"bcr|resource|cover|shear", "0.00"),
    (r"_mw|_gw|_twh|_km|years|short_per_year|hours_per_day", "#,##0.0"),
)


def notes_sheets(
    assumptions: list[Statement], log: Log, settings: BaseModel
) -> dict[str, pd.DataFrame]:
    """The Assumptions and Settings sheets, by name."""
    entries = [
        *assumptions,
        *(("Warning", text) for text in log.warnings),
        *(("Inferred", text) for text in log.inferred),
        *((f"Source: {role}", text) for role, text in sources(log.sources)),
    ]
    values = flattened(settings.model_dump(mode="json"))
    given = [(key, str(value)) for key, value in values.items() if value not in (None, [], "")]
    return {
        "Assumptions": pd.DataFrame(entries, columns=["topic", "statement"]),
        "Settings": pd.DataFrame(given, columns=["setting", "value"]),
    }


def write_workbook(sheets: Mapping[str, pd.DataFrame], path: Path) -> None:
    """Write each table as a sheet. Text stays text, so no name becomes a formula or a link."""
    options = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    with path.open("wb") as file, xlsxwriter.Workbook(file, options) as book:
        heading = book.add_format(
            {
                "bold": True,
                "font_color": "white",
                "bg_color": "#12304d",
                "text_wrap": True,
                "valign": "top",
            }
        )
        for name, table in sheets.items():
            sheet = book.add_worksheet(name)
            for at, column in enumerate(table.columns):
                sheet.set_column(at, at, *_column_style(book, table[column]))
            sheet.set_row(0, 32)
            sheet.write_row(0, 0, list(table.columns), heading)
            _write_rows(sheet, table)
            sheet.freeze_panes(1, 1)
            sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
            if "viable" in table:
                at = table.columns.get_loc("viable")
                pays = book.add_format({"bg_color": "#b9dbee"})
                rule = {"type": "cell", "criteria": "==", "value": "TRUE", "format": pays}
                sheet.conditional_format(1, at, len(table), at, rule)


def _column_style(book: Any, column: pd.Series) -> tuple[float, Any]:
    name = str(column.name)
    if pd.api.types.is_numeric_dtype(column):
        pattern = next((fmt for words, fmt in _FORMATS if re.search(words, name)), "General")
        digits = len(f"{column.astype(float).abs().max():,.0f}") + 3
        return max(13, digits, len(name) / 2 + 4), book.add_format({"num_format": pattern})
    longest = max(len(str(cell)) for cell in (name, *column.head(500))) + 3
    return min(longest, 100), book.add_format({"text_wrap": longest > 100, "valign": "top"})


def _write_rows(sheet: Any, table: pd.DataFrame) -> None:
    writers = {
        str: sheet.write_string,
        bool: sheet.write_boolean,
        float: sheet.write_number,
        int: sheet.write_number,
    }
    for row, cells in enumerate(
        table.astype(object).where(table.notna(), "").to_numpy().tolist(), 1
    ):
        for col, cell in enumerate(cells):
            if cell != "":
                write = writers.get(type(cell))
                write(row, col, cell) if write else sheet.write_string(row, col, str(cell))
