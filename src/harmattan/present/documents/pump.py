"""A pump study in words, tables and charts."""

from collections.abc import Callable
from functools import partial

from harmattan.core.arrays import MONTHS
from harmattan.present.documents.document import (
    Chapter,
    Chart,
    Document,
    Table,
    facts,
    number,
    percent,
    share,
)
from harmattan.studies.local.results import notice_texts
from harmattan.studies.pump.results import PumpResult
from harmattan.studies.pump.study import FUELS


def pump_document(found: PumpResult, title: str) -> Document:
    """Return the report of a pump study."""
    subsidies = {fuel: float(found[fuel]["subsidy_share"] or 0) for fuel in FUELS}
    needs = " and ".join(
        f"{share(part)} to beat {fuel}" for fuel, part in subsidies.items() if part
    )
    return Document(
        title or "Wind pump",
        f"The wind pump needs a subsidy of {needs}"
        if needs
        else "The wind pump beats both petrol and diesel",
        f"It lifts {number(found['water_m3_per_day'], 1)} m³ a day by {found['head_m']:g} m, and "
        f"is valued at {percent(found['discount_rate'])} {found['rate_basis']}, before tax on "
        "profit.",
        [
            Chapter("Wind and water", _wind(found)),
            Chapter("Landed cost", [_cost(found)]),
            Chapter("Against an engine", _engines(found)),
        ],
        notice_texts(found),
    )


def _wind(found: PumpResult) -> list[Table | Chart]:
    wind, maker = found["wind"], found["makers_efficiency"]
    rows = [
        ("Wind from", wind["source"]),
        (
            f"Power density at {wind['height_m']:g} m",
            number(wind["power_density_w_m2"], 2, after=" W/m²"),
        ),
        ("Mean wind at the hub", number(wind["hub_m_s"], 2, after=" m/s")),
        ("Shear exponent", number(wind["shear_exponent"], 2)),
        ("Air density", number(wind["air_density_kg_m3"], 3, after=" kg/m³")),
        ("Day-to-night speed ratio", number(wind["day_to_night_ratio"], 2)),
        ("Chance of wind above break-in", share(wind["chance_above_break_in"])),
        ("Storage factor", number(found["storage_factor"], 2)),
        ("Useful energy", number(found["useful_kwh_per_year"], 2, after=" kWh a year")),
        ("Water lifted", number(found["water_m3_per_day"], 1, after=" m³ a day")),
    ]
    if maker:
        rows.append(
            (
                "Efficiency by the maker's table",
                f"{maker['weibull_mean']:.3f} ({maker['mean']:.3f} if its winds were steady)",
            )
        )
    monthly = wind["monthly_power_density_w_m2"]
    if monthly is None:
        return [facts(*rows)]
    return [
        facts(*rows),
        Chart("stack", "Power density by month", MONTHS, {"": monthly}, "", "W/m²"),
        Table(["W/m²", *MONTHS], [["", *map(number, monthly)]]),
    ]


def _cost(found: PumpResult) -> Table:
    labels = {"vat": "VAT", "haulage": f"Haulage, {found['haulage_km']:,.0f} km"}
    rows = [
        (labels.get(part, part.capitalize()), number(float(cost), 2))
        for part, cost in found["landed_cost_parts_ngn"].items()
    ]
    return Table(["", "₦"], [*rows, ("Total", number(found["landed_cost_ngn"], 2))])


def _engines(found: PumpResult) -> list[str | Table | Chart]:
    cents = partial(number, digits=2)
    lines: dict[str, tuple[str, Callable[..., str]]] = {
        "Price, ₦ a litre": ("ngn_per_l", cents),
        "Litres saved a year": ("litres_per_year", cents),
        "Saving, ₦ a year": ("saving_ngn_per_year", number),
        "Cost over yearly saving, R": ("cost_to_saving_ratio", cents),
        "NPV, ₦": ("npv_ngn", number),
        "Subsidy needed, ₦": ("subsidy_ngn", number),
        "As a share of cost": ("subsidy_share", share),
    }
    names = [fuel.capitalize() for fuel in FUELS]
    parts = {
        "Paid for by fuel saved": [
            found["landed_cost_ngn"] + float(found[fuel]["npv_ngn"]) for fuel in FUELS
        ],
        "Subsidy needed": [float(found[fuel]["subsidy_ngn"]) for fuel in FUELS],
    }
    return [
        f"The engine and its pump turn {share(found['engine_efficiency'])} of their fuel's "
        "energy into lift. "
        f"A saving of 1 a year is worth F = {found['present_worth_factor']:.3f} today; the pump "
        "pays where R is less.",
        Table(
            ["", *names],
            [
                [label, *(write(found[fuel].get(key)) for fuel in FUELS)]
                for label, (key, write) in lines.items()
            ],
        ),
        Chart("stack", "Who pays for the pump", names, parts, "", "₦, present value"),
    ]
