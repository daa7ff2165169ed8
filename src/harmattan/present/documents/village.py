"""A village study in words, tables and charts."""

from collections.abc import Callable
from functools import partial

import numpy as np

from harmattan.core.arrays import MONTHS, Array
from harmattan.finance.discounting import discount_factors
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
from harmattan.studies.village.results import (
    CheckedQuote,
    HourlyDesigns,
    MinigridDesign,
    VillageResult,
)

_naira = partial(number, before="₦")


def village_document(found: VillageResult, title: str) -> Document:
    """Return the report of a village study."""
    pv, diesel, dispatch = found["pv"], found["diesel"], found["dispatch"]
    year = found["pv_overtakes_diesel_in_year"]
    rate = f"{percent(found['discount_rate'])} {found['rate_basis']}, before tax"
    ruled = (
        f"Sized by rule, PV costs {_naira(pv['lcoe_ngn_per_kwh'], 2)}/kWh and diesel "
        f"{_naira(diesel['lcoe_ngn_per_kwh'], 2)}/kWh"
    )
    sections = [
        Chapter("PV and battery, sized by rule", [_sizing(found), _bill(found)]),
        Chapter("Life-cycle cost by rule", _life_cycle(found)),
    ]
    if dispatch:
        headline = _verdict(dispatch)
        lede = (
            f"Run hour by hour, at {rate}. {ruled}; that PV system leaves "
            f"{share(dispatch['by_rule']['unmet_share'])} of the load unmet."
        )
        sections.insert(0, Chapter("The least-cost mix, hour by hour", _dispatch(dispatch)))
    else:
        outcome = (
            "diesel stays cheaper than PV"
            if year is None
            else f"PV overtakes diesel in year {year}"
        )
        headline = f"By rule of thumb, {outcome}"
        lede = f"{ruled} at {rate}. Nothing was run hour by hour, so PV may leave load unmet."
    if "quote" in found:
        sections.append(Chapter("The quoted design", [_quote(found["quote"])]))
    return Document(title or "Village power", headline, lede, sections, notice_texts(found))


def _verdict(dispatch: HourlyDesigns) -> str:
    best, solar, diesel = dispatch["least_cost"], dispatch["solar_only"], dispatch["diesel_only"]

    def cost(design: MinigridDesign) -> str:
        return _naira(design["lcoe_ngn_per_kwh"], 0)

    if not best["modules"]:
        rival = f", against {cost(solar)} for solar alone" if solar else ""
        return f"Diesel alone is cheapest: {cost(best)}/kWh{rival}"
    mix = (
        f"A mix that is {share(best['solar_share'], 0)} solar"
        if best["generator_kw"]
        else "Solar alone"
    )
    return f"{mix} is cheapest: {cost(best)}/kWh, against {cost(diesel)} for diesel"


def _sizing(found: VillageResult) -> Table:
    return facts(
        (
            "Load",
            f"{number(found['daily_kwh'], 2)} kWh a day, peak {number(found['peak_kw'], 2)} kW",
        ),
        (
            "Array",
            f"{number(found['pv_kw'], 1)} kW for {number(found['sun_hours'], 2)} sun hours, on "
            f"{number(found['land_m2'])} m²",
        ),
        (
            "Battery",
            f"{found['battery_strings']:,} strings, lasting "
            f"{number(found['battery_life_years'], 1)} years",
        ),
        (
            "Generator instead",
            f"{number(found['generator_kw'], 1)} kW ({number(found['generator_needed_kw'], 1)} "
            "needed)",
        ),
        (
            "Its fuel",
            f"{number(found['fuel_l_per_year'])} litres a year at "
            f"{_naira(found['fuel_ngn_per_l'], 2)}",
        ),
    )


def _bill(found: VillageResult) -> Table:
    rows = [
        [
            line["item"],
            number(line["quantity"]),
            number(line["unit_price_ngn"]),
            number(float(line["cost_ngn"])),
        ]
        for line in found["bill_of_materials"]
    ]
    return Table(
        ["Bill of materials", "Quantity", "Each, ₦", "Cost, ₦"],
        [*rows, ["Total", "", "", number(found["capital_ngn"])]],
    )


def _life_cycle(found: VillageResult) -> list[Table | Chart]:
    systems = {"PV and battery": found["pv"], "Diesel": found["diesel"]}
    rows = [
        [
            kind.capitalize(),
            *(number(system["present_cost_ngn"].get(kind)) for system in systems.values()),
        ]
        for kind in found["diesel"]["present_cost_ngn"]
    ]
    rows += [
        [
            "Life-cycle cost",
            *(number(system["life_cycle_cost_ngn"]) for system in systems.values()),
        ],
        ["LCOE, ₦/kWh", *(number(system["lcoe_ngn_per_kwh"], 2) for system in systems.values())],
        ["Fuel, undiscounted", "–", number(found["diesel"]["undiscounted_cost_ngn"]["fuel"], 2)],
        [
            "Replacements, undiscounted",
            *(number(s["undiscounted_cost_ngn"]["replacements"]) for s in systems.values()),
        ],
    ]
    years = len(found["pv"]["cost_by_year_ngn"]) - 1
    factors = discount_factors(found["discount_rate"], years)
    spent = {
        name: np.cumsum(system["cost_by_year_ngn"] * factors).tolist()
        for name, system in systems.items()
    }
    return [
        Table(["Present value, ₦", *systems], rows),
        Chart("lines", "Cumulative discounted cost", range(years + 1), spent, "Year", "₦"),
    ]


def _dispatch(dispatch: HourlyDesigns) -> list[str | Table | Chart]:
    designs = {
        "Least cost": dispatch["least_cost"],
        "Solar only": dispatch["solar_only"],
        "Diesel only": dispatch["diesel_only"],
        "PV by rule": dispatch["by_rule"],
    }
    lines: dict[str, tuple[str, Callable[..., str]]] = {
        "PV, kW": ("pv_kw", partial(number, digits=1)),
        "Battery, kWh": ("battery_kwh", partial(number, digits=1)),
        "Inverters, kW": ("inverter_kw", partial(number, digits=1)),
        "Generator, kW": ("generator_kw", partial(number, digits=1)),
        "Solar share": ("solar_share", share),
        "Unmet load": ("unmet_share", partial(share, digits=2)),
        "Fuel, litres a year": ("fuel_l_per_year", number),
        "Capital, ₦": ("capital_ngn", number),
        "Life-cycle cost, ₦": ("life_cycle_cost_ngn", number),
        "LCOE, ₦/kWh": ("lcoe_ngn_per_kwh", partial(number, digits=2)),
    }
    rows = [
        [label, *(write(design and design.get(key)) for design in designs.values())]
        for label, (key, write) in lines.items()
    ]
    week = dispatch["dullest_week"]
    return [
        f"Weather: {dispatch['weather']}, {number(dispatch['ghi_kwh_m2_day'], 2)} kWh/m²/day. "
        f"At most {percent(dispatch['max_unmet_share'])} of the load may go unmet.",
        Table(["", *designs], rows),
        Chart(
            "stack",
            "What serves the load each month",
            MONTHS,
            _sources(dispatch["monthly_kwh"]),
            "",
            "kWh",
        ),
        Chart(
            "area",
            "The dullest week",
            [week["first_day"] + hour / 24 for hour in range(168)],
            _sources(week),
            "Day of the year",
            "kW",
        ),
    ]


def _sources(energy: dict[str, Array]) -> dict[str, Array]:
    kwh = {name: np.array(values) for name, values in energy.items()}
    return {
        "Battery": kwh["discharged"],
        "PV": kwh["load"] - kwh["discharged"] - kwh["diesel_served"] - kwh["unmet"],
        "Diesel": kwh["diesel_served"],
        "Unmet": kwh["unmet"],
    }


def _quote(quote: CheckedQuote) -> Table:
    yearly = quote["undiscounted_ngn_per_kwh_by_year"]
    return facts(
        *(
            (name.capitalize(), f"{quote[name]:,}")
            for name in ("modules", "batteries", "controllers", "inverters")
        ),
        ("Its bill", _naira(quote["bill_ngn"])),
        (
            "Yearly cost per kWh, undiscounted",
            f"{_naira(yearly[0], 2)} rising to {_naira(yearly[-1], 2)}",
        ),
    )
