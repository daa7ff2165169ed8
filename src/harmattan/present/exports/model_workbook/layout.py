"""Where each input, line and result stands in the workbook, and how it looks."""

import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_rowcol_to_cell

from harmattan._version import __version__
from harmattan.core.errors import HarmattanError
from harmattan.core.sources import Log
from harmattan.present.exports.model_workbook.formulas import Cell, evaluate, with_references
from harmattan.present.exports.model_workbook.inputs import ANY_SIZE, Input, plant_inputs
from harmattan.present.exports.model_workbook.model import MOST_YEARS, PLANT, Model
from harmattan.present.exports.staging import staged
from harmattan.present.wording import screen as wording
from harmattan.present.wording.statement import Statement
from harmattan.studies.screen.records import ExplainedRow
from harmattan.studies.screen.study import ScreenRun

RESULTS, INPUTS, FLOWS, SEARCH, NOTES = "Results", "Inputs", "Cash flow", "IRR search", "Notes"
_HEADER_ROW = 3
# The column before year 0 is empty, so that year 0 has the same formulas as every other year.
_YEAR_0_COLUMN = 4
_FIRST_TRIAL_ROW = _HEADER_ROW + 2
_PROSE_WIDTH = 110
_WHOLE = "#,##0;-#,##0;0"
_NUMBER_FORMATS = {
    "$": _WHOLE,
    "$, any size": "[>=1000000000000]0.00E+00;[<=-1000000000000]-0.00E+00;#,##0",
    "₦": _WHOLE,
    "kWh": _WHOLE,
    "$ a dollar": "0.0000",
    "tiny": "0.000E+00",
    "years": "0",
    "1 or 0": "0",
    "index": "0.0000",
    "per kWh": "#,##0.0000",
    "$/kWh": "0.0000##",
    "times": "0.000",
    "%": "0.00%",
    "% a year": "0.00%",
}
_HEADER = {"bold": True, "font_color": "white", "bg_color": "#12304d"}
_HEADING = {"bold": True, "bg_color": "#dfe7ef"}
_SOFT = {"font_color": "#56626f"}
_ASIDE = {"align": "left", "indent": 1, **_SOFT}
_TYPED = {"font_color": "#0000c0", "bg_color": "#fff8dc", "border": 1, "border_color": "#d0c8a0"}
_ALARM = {"font_color": "#b00020", "bold": True}


def write_model(run: ScreenRun, place: int, row: ExplainedRow, path: Path) -> None:
    """Write the model of one region's plant. `row` is its result at the rate explained."""
    write_workbook(
        path,
        f"{row['region']}, {row['technology']}",
        PLANT,
        plant_inputs(run, place, row["technology"], row),
        row,
        run.log,
        wording.assumptions(run, place),
    )


def write_workbook(
    path: Path,
    subject: str,
    model: Model,
    inputs: Mapping[str, list[Input]],
    in_the_run: Mapping[str, object],
    log: Log,
    assumptions: list[Statement],
) -> None:
    """Write any model. `inputs` are by heading; `in_the_run` has Python's value of each result."""
    if path.suffix.lower() != ".xlsx":
        raise HarmattanError(f"{path}: a workbook's name must end in .xlsx. Name another file.")
    known = model.solve({one.name: one.value for group in inputs.values() for one in group})
    with (
        staged(path.parent, (source.path for source in log.sources)) as scratch,
        (scratch / path.name).open("wb") as file,
        xlsxwriter.Workbook(file, {"in_memory": True}) as book,
    ):
        writer = _Writer(book, model, known, subject)
        writer.results(in_the_run)
        writer.inputs(inputs)
        writer.cash_flow()
        writer.irr_search()
        writer.notes(log, assumptions)


class _Writer:
    def __init__(self, book: Any, model: Model, known: Mapping[str, Any], subject: str) -> None:
        self.book, self.model, self.known, self.subject = book, model, known, subject
        self.formats: dict[str, Format] = {}
        self.rows, row = {"year": _HEADER_ROW}, _HEADER_ROW
        for lines in self.model.cash_flow.values():
            self.rows |= {line.name: row + 2 + at for at, line in enumerate(lines)}
            row += len(lines) + 1
        self.columns = {"trial_rate": 0}
        self.columns |= {line.name: at for at, line in enumerate(self.model.irr_search, 1)}

    def style(self, unit: str | None = None, /, **look: Any) -> Any:
        if unit is not None:
            look |= {"num_format": _NUMBER_FORMATS.get(unit, "#,##0.00"), "align": "right"}
        key = repr(look)
        if key not in self.formats:
            self.formats[key] = self.book.add_format({"valign": "top", **look})
        return self.formats[key]

    def sheet(self, name: str, lede: str, header: Sequence[tuple[str, float]]) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        sheet.repeat_rows(_HEADER_ROW)
        sheet.freeze_panes(_HEADER_ROW + 1, 0)
        sheet.write_string(0, 0, f"{self.subject}: {name}", self.style(bold=True, font_size=14))
        sheet.write_string(1, 0, lede, self.style(**_SOFT))
        for column, (title, width) in enumerate(header):
            sheet.set_column(column, column, width)
            side = "right" if title in ("Value", "In the run") or name == SEARCH else "left"
            sheet.write_string(_HEADER_ROW, column, title, self.style(align=side, **_HEADER))
        return sheet

    def heading(self, sheet: Any, row: int, text: str, columns: int) -> None:
        sheet.write_row(row, 0, [text, *[""] * (columns - 1)], self.style(**_HEADING))

    def formula(self, text: str, sheet: str, at: int = 0) -> str:
        def reference(part: str | None, name: str) -> str:
            if not isinstance(self.known.get(name), list):
                return name
            end = len(self.known[name]) - 1
            spans = {"first": [0], "final": [end], "later": [1, end], "all": [0, end]}
            fixed = part in spans
            cells = (
                xl_rowcol_to_cell(self.rows[name], _YEAR_0_COLUMN + n, fixed, fixed)
                if name in self.rows
                else xl_rowcol_to_cell(_FIRST_TRIAL_ROW + n, self.columns[name], fixed, fixed)
                for n in spans.get(part or "", [at - 1 if part else at])
            )
            home = FLOWS if name in self.rows else SEARCH
            return ("" if home == sheet else f"'{home}'!") + ":".join(cells)

        return with_references(text, reference)

    def named(self, sheet: Any, row: int, cell: Cell | Input, note: str) -> None:
        """Write a row's label, unit and note, and give its value in column B the cell's name."""
        strong = isinstance(cell, Cell) and cell.strong
        sheet.write_string(row, 0, cell.label, self.style(bold=strong))
        sheet.write_string(row, 2, _unit(cell.unit), self.style(**_ASIDE))
        sheet.write_string(row, 3, cell.name, self.style(**_SOFT))
        sheet.write_string(row, 5, note, self.style(text_wrap=True, **_ASIDE))
        _fit(sheet, row, note)
        self.book.define_name(cell.name, f"='{sheet.name}'!$B${row + 1}")

    def computed(self, sheet: Any, row: int, cell: Cell, guarded: bool = False) -> None:
        self.named(sheet, row, cell, cell.note)
        text = f'IF(inputs_at_fault=0,{cell.formula},"see Inputs")' if guarded else cell.formula
        style = self.style(cell.unit, bold=cell.strong)
        sheet.write_formula(row, 1, self.formula(text, sheet.name), style, self.known[cell.name])

    def results(self, row: Mapping[str, object]) -> None:
        header = [("Result", 28), ("Value", 18), ("  Unit", 16), ("Cell name", 34)]
        sheet = self.sheet(
            RESULTS,
            f"Live formulas: change a cell on Inputs. 'In the run' is what harmattan {__version__} "
            "gave, and stays as it is.",
            [*header, ("In the run", 18), ("  Meaning", 50)],
        )
        at = _HEADER_ROW
        for at, cell in enumerate(self.model.results, _HEADER_ROW + 1):
            self.computed(sheet, at, cell, guarded=True)
            given = row.get(cell.name)
            sheet.write(at, 4, "none" if given is None else given, self.style(cell.unit, **_SOFT))
        if self.model.present_values:
            self.heading(sheet, at + 1, "Present values", 6)
        for line, cell in enumerate(self.model.present_values, at + 2):
            self.computed(sheet, line, cell, guarded=True)
        at += len(self.model.present_values) + 3
        for line, words in enumerate(self.model.reading, at):
            shown = evaluate(words, self.known)
            sheet.write_formula(line, 0, self.formula(words, RESULTS), self.style(bold=True), shown)
        for line, text in enumerate(self.model.limits, at + len(self.model.reading)):
            sheet.write_string(line, 0, text, self.style(**_SOFT))

    def inputs(self, groups: Mapping[str, list[Input]]) -> None:
        header = [("Input", 29), ("Value", 16), ("  Unit", 16), ("Cell name", 32)]
        sheet = self.sheet(
            INPUTS,
            "Change any shaded cell. One that is greyed has no effect as the others stand.",
            [*header, ("Check", 9), ("  Source", _PROSE_WIDTH)],
        )
        row = _HEADER_ROW + 1
        for heading, inputs in groups.items():
            self.heading(sheet, row, heading, 6)
            for at, one in enumerate(inputs, row + 1):
                self.input(sheet, at, one)
            row += len(inputs) + 1
        checks = f"E{_HEADER_ROW + 2}:E{row}"
        alarm = self.book.add_format(_ALARM)
        sheet.conditional_format(
            checks, {"type": "cell", "criteria": "==", "value": '"Correct it"', "format": alarm}
        )
        self.heading(sheet, row, "Worked out from these", 6)
        faults = Cell("inputs_at_fault", "Inputs to correct", "", "", "Results show only at 0.")
        self.named(sheet, row + 1, faults, faults.note)
        sheet.write_formula(row + 1, 1, f'=COUNTIF({checks},"Correct it")', self.style("1 or 0"), 0)
        for at, cell in enumerate(self.model.workings, row + 2):
            self.computed(sheet, at, cell)

    def input(self, sheet: Any, row: int, one: Input) -> None:
        self.named(sheet, row, one, one.source)
        sheet.write(row, 1, one.value, self.style(one.unit, **_TYPED))
        test, rule = _rule(one)
        sheet.data_validation(row, 1, row, 1, rule)
        check = f'=IF(IFERROR({test},FALSE),"OK","Correct it")'
        sheet.write_formula(row, 4, check, self.style(**_SOFT), "OK")
        if one.idle_if:
            grey = self.book.add_format({"font_color": "#8a8a8a", "bg_color": "#eeeeee"})
            idle = {"type": "formula", "criteria": f"={one.idle_if}", "format": grey}
            sheet.conditional_format(row, 1, row, 1, idle)

    def cash_flow(self) -> None:
        sheet = self.sheet(
            FLOWS,
            "Flows fall at each year's end.",
            [("Year", 36), ("Unit", 13), ("How", 44), ("", 1)],
        )
        last = _YEAR_0_COLUMN + MOST_YEARS
        yearly = [line for lines in self.model.cash_flow.values() for line in lines]
        cells = (cell for line in yearly for cell in self.known[line.name])
        widest = max(len(f"{cell:,.0f}") for cell in cells if not isinstance(cell, str))
        sheet.set_column(_YEAR_0_COLUMN, last, max(widest + 4, 13))
        sheet.freeze_panes(_HEADER_ROW + 1, 2)
        sheet.write_row(
            _HEADER_ROW, _YEAR_0_COLUMN, self.known["year"], self.style("years", **_HEADER)
        )
        for heading, lines in self.model.cash_flow.items():
            self.heading(sheet, self.rows[lines[0].name] - 1, heading, last + 1)
        for line in yearly:
            row, look = self.rows[line.name], {"bold": True, "top": 1} if line.strong else {}
            sheet.write_string(row, 0, line.label, self.style(bold=line.strong))
            sheet.write_row(row, 1, [_unit(line.unit), line.note], self.style(**_SOFT))
            for at, value in enumerate(self.known[line.name]):
                formula = self.formula(line.formula, FLOWS, at)
                style = self.style(line.unit, **look)
                sheet.write_formula(row, _YEAR_0_COLUMN + at, formula, style, value)
        # Grey the years beyond the plant's life. They are there in case it is lengthened.
        year = xl_rowcol_to_cell(_HEADER_ROW, _YEAR_0_COLUMN, row_abs=True)
        pale = self.book.add_format({"font_color": "#c8c8c8"})
        beyond = {"type": "formula", "criteria": f"={year}>life_years", "format": pale}
        sheet.conditional_format(_HEADER_ROW + 1, _YEAR_0_COLUMN, row, last, beyond)
        sheet.fit_to_pages(0, 1)
        sheet.repeat_columns(0, 1)

    def irr_search(self) -> None:
        sheet = self.sheet(
            SEARCH,
            "A plain IRR needs NPV to change sign exactly once, and is sought from that rate.",
            [("Trial rate", 14), *((line.label, 20) for line in self.model.irr_search)],
        )
        sheet.set_portrait()
        sheet.set_row(_HEADER_ROW + 1, 4)
        sheet.write_column(_FIRST_TRIAL_ROW, 0, self.known["trial_rate"], self.style("%"))
        for line in self.model.irr_search:
            for at, value in enumerate(self.known[line.name]):
                formula, style = self.formula(line.formula, SEARCH, at), self.style(line.unit)
                sheet.write_formula(
                    _FIRST_TRIAL_ROW + at, self.columns[line.name], formula, style, value
                )

    def notes(self, log: Log, assumptions: list[Statement]) -> None:
        lede = "Of the run that wrote this workbook. They do not follow the inputs."
        sheet = self.sheet(NOTES, lede, [("Topic", 26), ("Note", _PROSE_WIDTH)])
        entries = [
            *(("Warning", text) for text in log.warnings),
            *(("Inferred", text) for text in log.inferred),
            *assumptions,
            *((f"Data: {role.lower()}", text) for role, text in wording.sources(log.sources)),
        ]
        for row, entry in enumerate(entries, _HEADER_ROW + 1):
            for column, text in enumerate(entry):
                sheet.write_string(row, column, text, self.style(text_wrap=True))
            _fit(sheet, row, entry[1])


def _unit(unit: str) -> str:
    """The unit as shown after a number. The number's format adds any percent sign."""
    return {"time": "years", "tiny": "", "%": "", "% a year": "a year"}.get(unit, unit)


def _fit(sheet: Any, row: int, prose: str) -> None:
    """Not every viewer makes a row tall enough for wrapped text."""
    sheet.set_row(row, 15.1 * max(len(textwrap.wrap(prose, _PROSE_WIDTH)), 1))


def _rule(one: Input) -> tuple[str, dict[str, object]]:
    """A formula that tests the cell, even a pasted one, and Excel's rule for typed values."""
    name = one.name
    if one.is_switch:
        choices = ",".join(f'{name}="{choice}"' for choice in one.allowed)
        return f"OR({choices})", {"validate": "list", "source": list(one.allowed)}
    (least, most), whole = one.allowed, one.unit == "years"
    tests = [f"ISNUMBER({name})", f"{name}>={least}", f"{name}<={most:.15g}"]
    if whole:
        tests.append(f"{name}=INT({name})")
    if name == "debt_years":
        tests.append("OR(debt_share=0,debt_years<=life_years)")
    shown = ".0%" if "%" in one.unit else "g"
    span = f"{least:{shown}} or more" if most == ANY_SIZE else f"{least:{shown}} to {most:{shown}}"
    return f"AND({','.join(tests)})", {
        "validate": "integer" if whole else "decimal",
        "criteria": "between",
        "minimum": least,
        "maximum": most,
        "error_message": f"Give {'a whole number, ' if whole else ''}{span}.",
    }
