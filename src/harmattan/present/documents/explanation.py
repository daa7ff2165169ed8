"""`harmattan explain` and `harmattan compare`, in words, tables and charts."""

from collections.abc import Callable, Sequence
from functools import partial

from harmattan.nigeria.prices import NAIRA
from harmattan.present.documents.document import (
    Chapter,
    Chart,
    Document,
    Table,
    chance,
    facts,
    number,
    percent,
    share,
)
from harmattan.studies.screen.records import (
    ComparedRow,
    ExplainedPlant,
    ExplainedRow,
    RunComparison,
    RunDifference,
)
from harmattan.technology.registry import technology_named

_dollars = partial(number, before="$")
_per_kwh = partial(number, digits=4, before="$")
_MOST_CHANGES = 40
_BREAK_EVEN = (
    "Each is the value at which NPV is zero, with all else held. A dash: no value would do."
)
_RANGE = "One outcome in ten lies below the low NPV, and one in ten above the high."


def _millions(value: float | None) -> str:
    return number(None if value is None else value / 1e6, 2)


def explain_document(
    found: ExplainedPlant, plant: Sequence[tuple[str, str]], assumptions: Sequence[tuple[str, str]]
) -> Document:
    """The report of `explain`. `plant` describes the plant, such as its turbine and hub height."""
    technology = found["technology"]
    rate = f"{percent(found['discount_rate'])} {found['rate_basis']}"
    verdict = "pays" if found["viable"] else "does not pay"
    tax = "after tax" if found["tax_rate"] else "before tax"
    topics = (technology, "money", "tariff", "prices", "demand", "siting")
    relevant = [(topic, text) for topic, text in assumptions if topic.lower() in topics]
    sections = [
        Chapter("From resource and demand to NPV", [_path(found, plant)]),
        Chapter("Break-evens", [_BREAK_EVEN, _break_evens(found)]),
    ]
    if found["chance_viable"] is not None:
        sections.append(Chapter("How sure", [_RANGE, _risk(found)]))
    sections += [
        Chapter("What matters most", _tornado(found)),
        Chapter("Cash flow, $ million", _cash_flow(found)),
        Chapter("One input at a time", _parametric(found)),
        Chapter("Assumptions", [Table((), relevant, (0, 1))]),
    ]
    return Document(
        f"{found['region']}, {technology}",
        f"{technology.capitalize()} {verdict} in {found['region']} at {rate}, {tax}",
        f"NPV is {_dollars(found['npv_usd'] / 1e6, 2)} million. It breaks even at a tariff of "
        f"{_per_kwh(found['break_even']['tariff_usd_per_kwh'])}/kWh, against "
        f"{_per_kwh(found['tariff_usd_per_kwh'])}.{_naira(found)}{_wind_lead(found)}",
        sections,
        found["warnings"],
    )


def _wind_lead(found: ExplainedPlant) -> str:
    if not (lead := found["wind_lead"]):
        return ""
    if (reversing := lead["reversing_capex_usd_per_kw"]) is None:
        return " Wind beats solar here, and would even if the solar plant were free."
    return (
        f" Wind beats solar here. That reverses if solar costs under {_dollars(reversing)}/kW, "
        f"against {_dollars(lead['solar_capex_usd_per_kw'])} now."
    )


def _naira(found: ExplainedPlant) -> str:
    """A sentence on the naira's depreciation, which can reverse a naira tariff's verdict."""
    if found["tariff_currency"] != NAIRA:
        return ""
    assumed, limit = found["naira_depreciation"], found["break_even_naira_depreciation"]
    if rise := found["naira_indexation"]:
        text = (
            f" The tariff is in naira and follows inflation of {percent(rise)} a year. The naira "
            f"depreciates by {percent(assumed)} a year"
        )
    elif assumed:
        text = f" The tariff is in naira, which depreciates by {percent(assumed)} a year"
    else:
        text = " The tariff is in naira, but is taken as fully indexed to the dollar"
    if limit is None or limit < 0:
        return f"{text}."
    return f"{text}; the plant pays only while depreciation is under {share(limit, 1)} a year."


def _path(found: ExplainedPlant, plant: Sequence[tuple[str, str]]) -> Table:
    present = found["present_value_usd"]
    seen = technology_named(found["technology"]).adjusted
    rows = [
        (
            "Resource, mean of the region",
            f"{number(found['resource_mean'], 2)} {found['resource_unit']}",
        ),
        (
            f"That mean {seen}",
            f"{number(found['resource_adjusted'], 2)} {found['resource_unit'].split(' at ')[0]}",
        ),
        *plant,
        (
            "Resource where the plant stands",
            f"{number(found['resource_sited'], 2)} {found['resource_unit']}",
        ),
        ("Capacity factor where the plant stands", share(found["capacity_factor"], 2)),
        ("Average demand", number(found["demand_mw"], 2, after=" MW")),
        ("Plant", f"{number(found['capacity_mw'], 2)} MW on {number(found['land_km2'], 1)} km²"),
        (
            "Energy in the first year",
            f"{number(found['energy_gwh'], 1)} GWh, {share(found['demand_met'], 0)} of demand",
        ),
        ("Present income", f"{_millions(present['income'])} $m"),
        ("Less capital", f"{_millions(present['capital'])} $m"),
    ]
    if found["connection_usd"]:
        rows.append(("  of which connection", f"{_millions(found['connection_usd'])} $m"))
    rows.append(("Less present O&M", f"{_millions(present['om'])} $m"))
    if abs(present["tax"]) > 1:
        rows.append(("Less present tax", f"{_millions(present['tax'])} $m"))
    rows += [
        ("NPV", f"{_millions(found['npv_usd'])} $m"),
        ("LCOE", f"{_per_kwh(found['lcoe_usd_per_kwh'])}/kWh"),
        ("IRR", share(found["irr"], 3)),
    ]
    if found["min_debt_cover"] is not None:
        rows += [
            ("Equity IRR", share(found["equity_irr"], 2)),
            ("Lowest debt cover", number(found["min_debt_cover"], 2)),
            ("Lowest debt cover after tax", number(found["min_debt_cover_after_tax"], 2)),
        ]
    return facts(*rows)


def _by_rate(found: ExplainedPlant, lines: dict[str, Callable[[ExplainedRow], str]]) -> Table:
    rows = found["by_rate"]
    header = ["", *(f"At {percent(row['discount_rate'])}" for row in rows)]
    return Table(header, [[label, *map(write, rows)] for label, write in lines.items()])


def _break_evens(found: ExplainedPlant) -> Table:
    lines: dict[str, Callable[[ExplainedRow], str]] = {
        "Tariff, $/kWh": lambda row: number(row["break_even"]["tariff_usd_per_kwh"], 4),
        "Tariff, ₦/kWh": lambda row: number(row["break_even"]["tariff_ngn_per_kwh"], 2),
        "Capital cost, $/kW": lambda row: number(row["break_even"]["capex_usd_per_kw"], 2),
        "Variable O&M, $/kWh": lambda row: number(row["break_even"]["om_usd_per_kwh"], 5),
        "Discount rate": lambda row: share(row["break_even"]["discount_rate"], 2),
        "Capital grant, $ million": lambda row: _millions(row["break_even"]["grant_usd"]),
    }
    if any(row["break_even_naira_depreciation"] is not None for row in found["by_rate"]):
        lines["Naira depreciation a year"] = lambda row: share(
            row["break_even_naira_depreciation"], 2
        )
    return _by_rate(found, lines)


def _risk(found: ExplainedPlant) -> Table:
    return _by_rate(
        found,
        {
            "Chance that it pays": lambda row: chance(row["chance_viable"]),
            "Low NPV, $ million": lambda row: _millions(row["npv_usd_p10"]),
            "Middle NPV, $ million": lambda row: _millions(row["npv_usd_p50"]),
            "High NPV, $ million": lambda row: _millions(row["npv_usd_p90"]),
        },
    )


def _tornado(found: ExplainedPlant) -> list[Table | Chart]:
    bars = found["tornado"]
    labels = [f"{bar['input']}, {bar['change']}" for bar in bars]
    ends = {
        "Input lower": [bar["npv_usd_lower"] for bar in bars],
        "Input higher": [bar["npv_usd_higher"] for bar in bars],
    }
    rows = [
        [label, *map(_millions, pair)] for label, *pair in zip(labels, *ends.values(), strict=True)
    ]
    return [
        Chart("tornado", "NPV as each input moves", labels, ends, "NPV, $", mark=found["npv_usd"]),
        Table(["NPV, $ million", *ends], rows),
    ]


def _cash_flow(found: ExplainedPlant) -> list[Table | Chart]:
    years = found["cash_flow"]
    keys = [key for key in years[0] if key.endswith("_usd") and any(year[key] for year in years)]
    header = [
        "Year",
        *(key[:-4].replace("_", " ").capitalize().replace("Om", "O&M") for key in keys),
    ]
    balance = {"Balance": [year["cumulative_usd"] for year in years]}
    return [
        Chart("lines", "Cumulative discounted cash flow", range(len(years)), balance, "Year", "$"),
        Table(
            header, [[str(year["year"]), *(_millions(year[key]) for key in keys)] for year in years]
        ),
    ]


def _parametric(found: ExplainedPlant) -> list[Chart]:
    curves = found["parametric"]
    labels = {
        "capex": ("capital cost", "$/kW"),
        "om": ("all O&M", "$/kWh"),
        "tariff": ("the tariff", "$/kWh"),
    }
    charts = []
    for what, (name, unit) in labels.items():
        x, npv = curves[what].values()
        charts.append(
            Chart("lines", f"NPV against {name}", x, {"NPV": npv}, unit, "NPV, $", x[len(x) // 2])
        )
    by_rate, now = curves["rate"], 100 * found["discount_rate"]
    rates = [100 * rate for rate in by_rate["discount_rate"]]
    costs = {
        "Discounted": by_rate["lcoe_usd_per_kwh"],
        "Undiscounted energy (do not rank by it)": by_rate["lcoe_undiscounted_usd_per_kwh"],
    }
    return [
        *charts,
        Chart(
            "lines",
            "NPV against the discount rate",
            rates,
            {"NPV": by_rate["npv_usd"]},
            "%",
            "NPV, $",
            now,
        ),
        Chart("lines", "LCOE against the discount rate", rates, costs, "%", "$/kWh", now),
    ]


def compare_document(found: RunComparison) -> Document:
    """The report of `compare`."""
    verdicts = found["verdict_changes"]
    ranks = sorted(
        found["rank_changes"], key=lambda row: -abs((row["rank_a"] or 0) - (row["rank_b"] or 0))
    )
    verdict_rows = [[*_compared(row), row["verdict_a"], row["verdict_b"]] for row in verdicts]
    rank_rows = [[*_compared(row), number(row["rank_a"]), number(row["rank_b"])] for row in ranks]
    unchanged = "None." if found["rows_compared"] else "Nothing was compared."
    return Document(
        "Two runs",
        f"{_counted(len(verdicts), 'verdict')} and {_counted(len(ranks), 'rank')} change, of "
        f"{_counted(found['rows_compared'], 'result')} compared",
        "",
        [
            Chapter("Settings that differ", [_differences(found["settings"])]),
            Chapter("Input files that differ", [_differences(found["inputs"])]),
            Chapter("Verdicts that change", _changes(verdict_rows, unchanged)),
            Chapter("Ranks that change, largest first", _changes(rank_rows, unchanged)),
        ],
        found["warnings"],
    )


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _compared(row: ComparedRow) -> list[str]:
    if "discount_rate" in row:
        rate = percent(row["discount_rate"])
    else:
        rate = f"{percent(row['discount_rate_a'])} → {percent(row['discount_rate_b'])}"
    return [row["region"], row["technology"], rate]


def _differences(rows: list[RunDifference]) -> str | Table:
    cells = [
        [row["key"], *("unset" if one in (None, []) else str(one) for one in (row["a"], row["b"]))]
        for row in rows
    ]
    return Table(["", "Run A", "Run B"], cells, (0, 1, 2)) if cells else "None."


def _changes(rows: list[list[str]], unchanged: str) -> list[str | Table]:
    if not rows:
        return [unchanged]
    header = ["Region", "Technology", "Rate", "Run A", "Run B"]
    parts: list[str | Table] = [Table(header, rows[:_MOST_CHANGES], (0, 1))]
    if len(rows) > _MOST_CHANGES:
        parts.append(f"And {len(rows) - _MOST_CHANGES} more; --json lists them all.")
    return parts
