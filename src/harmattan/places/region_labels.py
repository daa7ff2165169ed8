"""Which columns of a boundary file hold its regions' names, codes and parents."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from harmattan.core.errors import HarmattanError, Mend, listing, suggestion
from harmattan.core.notices import Notes
from harmattan.readers.shapes.in_tables import spells_shape
from harmattan.readers.tables.table import cell_text, header_words
from harmattan.settings.map_files import RegionSettings


def _level(level: int, words: str) -> tuple[str, str]:
    name = rf"(adm|admin) ?{level}( ?(en|fr|name))?|name {level}|({words})( ?name)?"
    return name, rf"(adm|admin) ?{level} ?p?code?|gid {level}|({words}) ?p?code"


# Headers of names and of codes, from the finest administrative level to the coarsest.
LEVELS = (
    _level(3, "ward"),
    _level(2, "lga|local government( area)?|district|commune"),
    (
        r"(shape|region|area|place) ?name|names?|name en|region|nom",
        r"p? ?code|(shape ?)?iso( code| 3166 2)?|region code|shapeid",
    ),
    _level(1, "states?|province|department|county"),
    (r"parent|(geo ?political )?zone", r"zone code"),
    _level(0, "country"),
)
_ANY_LEVEL, _STATE, _ZONE = 2, 3, 4  # positions in LEVELS
_LEAST_DISTINCT = 0.9  # of the rows, in a column that tells them apart: some LGAs share a name
_MEND = "--set regions.name_column"


@dataclass(frozen=True)
class _Columns:
    """A file's columns as text, by header."""

    texts: dict[str, list[str]]
    rows: int

    @property
    def name_mend(self) -> Mend:
        return Mend("regions.name_column", tuple(self.texts))

    def of(self, header: str | None) -> list[str]:
        return [""] * self.rows if header is None else self.texts[header]

    def distinct(self, header: str) -> int:
        return len(set(self.texts[header]) - {""})

    def usual(self, patterns: Sequence[str], besides: str | None = None) -> list[str]:
        """The mostly filled columns with such headers, in the order of the patterns."""
        fits = (h for p in patterns for h in self.texts if re.fullmatch(p, header_words(h)))
        return [h for h in fits if h != besides and sum(map(bool, self.texts[h])) > self.rows / 2]

    def wordy(self) -> list[str]:
        """The columns with words in every row, those with the most different values first."""
        headers = [header for header, texts in self.texts.items() if all(map(_is_label, texts))]
        return sorted(headers, key=self.distinct, reverse=True)

    def telling_apart(self, headers: Sequence[str]) -> list[str]:
        return [h for h in headers if self.distinct(h) >= _LEAST_DISTINCT * self.rows]


def column_text(frame: pd.DataFrame, header: str) -> list[str]:
    """A column's cells as text, with "" for none."""
    column = frame[header]
    return [cell_text(cell) for cell in column.astype(object).where(column.notna(), None).tolist()]


def region_labels(
    path: Path, frame: pd.DataFrame, settings: RegionSettings, notes: Notes
) -> pd.DataFrame:
    """Each row's `region`, `code` and `zone`, from the columns named or the usual ones."""
    texts = {str(h): column_text(frame, h) for h in frame.columns if h != "geometry"}
    columns = _Columns(texts, len(frame))
    for key in ("name_column", "code_column", "parent_column"):
        header = getattr(settings, key)
        if header is not None and header not in texts:
            raise HarmattanError(
                f"{path}: no column '{header}'. {suggestion(header, texts)}",
                Mend(f"regions.{key}", tuple(texts)),
            )
    name = settings.name_column or _name_column(path, columns, notes)
    codes = columns.usual([LEVELS[_level_of(name)][1], LEVELS[_ANY_LEVEL][1]])
    parents = columns.usual([LEVELS[_STATE][0], LEVELS[_ZONE][0]], besides=name)
    code = settings.code_column or next(iter(codes), None)
    parent = settings.parent_column or next(iter(parents), None)
    names = [label or f"Region {row}" for row, label in enumerate(columns.of(name), 1)]
    labels = pd.DataFrame(
        {"region": names, "code": columns.of(code), "zone": columns.of(parent)}, dtype=object
    )
    if name is None:
        notes.warn(
            "regions-numbered",
            f"{path.name}: no column of names, so its regions are numbered.",
            columns.name_mend,
        )
    elif not settings.name_column:
        others = "".join(
            f", {what} from '{h}'" for what, h in (("codes", code), ("parents", parent)) if h
        )
        notes.infer(
            "region-names-column", f"{path.name}: names from '{name}'{others}.", columns.name_mend
        )
        _warn_of_joining(path, columns, name, len(labels.drop_duplicates()), notes)
    return labels


def _name_column(path: Path, columns: _Columns, notes: Notes) -> str | None:
    """The column of names: the usual one of the finest level, unless its values repeat."""
    usual = columns.usual([names for names, _ in LEVELS])
    if not usual:
        wordy = (h for h in columns.wordy() if columns.distinct(h) > 1 or columns.rows == 1)
        return next(wordy, None)
    name, level = usual[0], _level_of(usual[0])
    distinct = columns.distinct(name)
    if columns.telling_apart([name]):
        return name
    # A state may come in a few parts. A zone or a country is seldom what a file's rows are.
    if level >= _ZONE:
        rivals = [*usual, *columns.wordy(), *columns.usual([r".*(id|code)"])]
    elif level == _STATE and distinct <= columns.rows / 2:
        rivals = columns.wordy()
    else:
        rivals = usual if distinct == 1 else []
    better = next(iter(columns.telling_apart(rivals)), None)
    if better is None:
        return name
    notes.warn(
        "region-names-repeat",
        f"{path.name}: '{name}' does not tell its {columns.rows:,} rows apart, so each is a region "
        f"named by '{better}'. To join them instead, give {_MEND}=\"{name}\".",
        columns.name_mend,
    )
    return better


def _warn_of_joining(path: Path, columns: _Columns, name: str, regions: int, notes: Notes) -> None:
    """Warn that rows of one name are joined, if the column was a guess or the rows differ."""
    apart = columns.telling_apart([header for header in columns.wordy() if header != name])
    is_guess = name not in columns.usual([names for names, _ in LEVELS[:_ZONE]])
    if regions < columns.rows and (apart or is_guess or regions == 1):
        differ = f" These columns tell them apart: {listing(apart, 4)}." if apart else ""
        notes.warn(
            "region-rows-joined",
            f"{path.name}: rows with the same '{name}' are joined, so its {columns.rows:,} rows "
            f"become {regions:,}.{differ} If they are different places, give {_MEND}=HEADER.",
            columns.name_mend,
        )


def _level_of(header: str | None) -> int:
    words = header_words(header)
    return next((i for i, (p, _) in enumerate(LEVELS) if re.fullmatch(p, words)), _ANY_LEVEL)


def _is_label(text: str) -> bool:
    """Has a letter, and is no list, object or shape."""
    has_letter = bool(re.search(r"[^\W\d]", text))
    return has_letter and not text.startswith(("[", "{")) and not spells_shape(text)
