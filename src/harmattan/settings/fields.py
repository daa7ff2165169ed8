"""The building blocks of every settings file."""

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar, cast, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    ValidationInfo,
    field_validator,
)

FORMAT_VERSION = 1


def allowed_words(kind: Any) -> Iterator[str]:
    """Yield the text values of every `Literal` in an annotation."""
    for argument in get_args(kind):
        if get_origin(kind) is not Literal:
            yield from allowed_words(argument)
        elif isinstance(argument, str):
            yield argument


def _as_spelt(value: Any, choices: list[str]) -> Any:
    """Spell a value, or each value of a list, as the choice that it matches in any case."""
    if choices and isinstance(value, list | tuple):
        return [_as_spelt(item, choices) for item in value]
    if choices and isinstance(value, str):
        spelt = {choice.casefold(): choice for choice in choices}
        parts = [spelt.get(part.strip().casefold(), part) for part in value.split(",")]
        return ",".join(parts)
    return value


class Section(BaseModel):
    """A group of settings. A key named `file`, `files` or `*_file` holds paths."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        defer_build=True,
        coerce_numbers_to_str=True,  # a band, sheet or header may be called 1 or 2022
    )

    @field_validator("*", mode="before")
    @classmethod
    def _as_meant(cls, value: Any, info: ValidationInfo) -> Any:
        kind = cls.model_fields[str(info.field_name)].annotation
        if isinstance(value, bool) and bool not in (kind, *get_args(kind)):
            raise ValueError("this is not a true-or-false setting")
        return _as_spelt(value, list(allowed_words(kind)))


class SettingsFile(Section):
    """The top level of a settings file."""

    format_version: int = Field(FORMAT_VERSION, ge=1, description="Layout of this file.")
    title: str = Field("", description="Shown at the top of the report.")

    @field_validator("format_version")
    @classmethod
    def _known_version(cls, version: int) -> int:
        if version > FORMAT_VERSION:
            raise ValueError("the file was written for a newer harmattan; upgrade to open it")
        return version


def setting(default: Any, description: str, example: Any = None, **limits: Any) -> Any:
    """Return a field. Its description, with unit and source, goes into `harmattan init`."""
    examples = None if example is None else [example]
    return Field(default, description=description, examples=examples, **limits)


Model = TypeVar("Model", bound=BaseModel)


def extended(
    *, after: str, fields: Mapping[str, tuple[type, Any]]
) -> Callable[[type[Model]], type[Model]]:
    """Return a class decorator that adds `fields` to a settings class, after the field `after`.

    Each technology's section is added this way, because technologies are known only at run time.
    """

    def extend(model: type[Model]) -> type[Model]:
        own = {name: (field.annotation, field) for name, field in model.model_fields.items()}
        at = list(own).index(after) + 1
        ordered = dict([*list(own.items())[:at], *fields.items(), *list(own.items())[at:]])
        methods = {name: v for name, v in vars(model).items() if inspect.isfunction(v)}
        namespace: dict[str, Any] = {"__module__": model.__module__, "__doc__": model.__doc__}
        namespace |= methods
        namespace["__annotations__"] = {name: kind for name, (kind, _) in ordered.items()}
        namespace |= {name: default for name, (_, default) in ordered.items()}
        return cast(type[Model], type(model.__name__, model.__bases__, namespace))

    return extend


def _number(value: Any) -> tuple[float, bool]:
    """A number, and whether it was written with a percent sign."""
    text = str(value).strip()
    try:
        return float(text.removesuffix("%")), text.endswith("%")
    except ValueError:
        raise ValueError(f"'{value}' is not a number") from None


def parse_percent(value: Any) -> float:
    """Return 8.0 for `8` or `"8%"`. A bare 0.08 could be a fraction, so it is refused."""
    number, marked = _number(value)
    if 0 < abs(number) < 1 and not marked:
        raise ValueError(
            f"{number:g} could be a fraction or a percentage; "
            f'write {number * 100:g} for {number * 100:g}%, or "{number:g}%" if you mean that'
        )
    return number


def _share(value: Any) -> float:
    number, marked = _number(value)
    if number > 1 and not marked:
        raise ValueError(f'this is a fraction; write {number / 100:g} or "{number:g}%"')
    return number / 100 if marked else number


def _items(value: Any) -> Any:
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    return [value] if isinstance(value, int | float) else value


def _one_or_many(value: Any) -> Any:
    return [value] if isinstance(value, str | Path | dict) else value


def _header(value: Any) -> Any:
    return "" if value is None else value


# A header of "none" on the command line leaves the quantity unread.
Header = Annotated[str, BeforeValidator(_header)]
Percent = Annotated[
    float,
    BeforeValidator(parse_percent),
    PlainSerializer(lambda value: f"{value}%" if 0 < abs(value) < 1 else value),
]
Share = Annotated[float, BeforeValidator(_share)]
Listed = BeforeValidator(_items)
OneOrMany = BeforeValidator(_one_or_many)
Rate = Annotated[Percent, Field(ge=0, le=100)]
Rates = Annotated[tuple[Rate, ...], Listed, Field(min_length=1)]
Files = Annotated[tuple[Path, ...], OneOrMany]


def distinct_fractions(percents: tuple[float, ...]) -> tuple[float, ...]:
    """Return percentages as fractions, sorted and without repeats."""
    return tuple(sorted({round(percent / 100, 12) for percent in percents}))


def middle_of(rates: Sequence[float]) -> float:
    """Return the rate that headlines use: the middle one, or the lower of the middle two."""
    return rates[(len(rates) - 1) // 2]


class TableFile(Section):
    """A CSV file or workbook, and how to read it where it is ambiguous."""

    file: Path | None = setting(None, "CSV file or workbook.", "table.xlsx")
    sheet: str | None = setting(None, "Sheet of a workbook, if several fit.", "Sheet1")
    decimal: Literal[".", ","] | None = setting(None, "Decimal mark, if numbers are unclear.", ",")
    encoding: str | None = setting(None, "Encoding, if not Unicode and guessed wrongly.", "cp1250")
    columns: dict[Annotated[str, AfterValidator(lambda key: key.lower())], Header] = setting(
        {}, "Your own column names, where they are not the usual ones.", {"name": "Place"}
    )
