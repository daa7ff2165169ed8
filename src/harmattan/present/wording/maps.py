"""The assumptions behind a village or pump map, in plain words."""

from harmattan.present.wording.statement import Statement
from harmattan.studies.local.settings import PlacedStudy
from harmattan.studies.pump.settings import Pump
from harmattan.studies.village.settings import Village


def study_assumptions(settings: PlacedStudy) -> list[Statement]:
    finance = settings.finance
    inflated = finance.basis == "nominal" and finance.books_inflation_pct
    beyond = f", beyond inflation of {finance.books_inflation_pct:g}%" if inflated else ""
    money = (
        f"Rates are {finance.basis}, over {finance.years} years. Fuel rises "
        f"{finance.fuel_escalation_pct:g}% a year and other prices "
        f"{finance.price_escalation_pct:g}%{beyond}."
    )
    assert isinstance(settings, Village | Pump)
    return [
        Statement("Money", money),
        *(village_assumptions(settings) if isinstance(settings, Village) else _pump(settings)),
    ]


def village_assumptions(settings: Village) -> list[Statement]:
    """Return the reliability target and the equipment's prices."""
    pv, battery, diesel = settings.pv, settings.battery, settings.diesel
    parts = {
        f"₦{pv.installation_ngn_per_kw:,.0f} a kW of modules": pv.installation_ngn_per_kw,
        f"{pv.installation_pct:g}%": pv.installation_pct,
    }
    installing = " and ".join(text for text, amount in parts.items() if amount)
    return [
        Statement(
            "Reliability",
            f"At most {settings.design.max_unmet_pct:g}% of the load goes unmet. Diesel alone "
            "carries the peak.",
        ),
        Statement(
            "PV",
            f"₦{pv.module_price_ngn:,.0f} for a {pv.module_w:g} W module and "
            f"₦{pv.inverter_price_ngn:,.0f} "
            f"for a {pv.inverter_kw:g} kW inverter. Installing adds {installing or 'nothing'}, and "
            f"upkeep is {pv.om_pct:g}% a year.",
        ),
        Statement(
            "Battery",
            f"₦{battery.price_ngn:,.0f} for {battery.volts * battery.amp_hours / 1000:g} kWh, of "
            "which "
            f"{battery.max_depth:.0%} is used. It lasts {battery.shelf_life_years:g} years at "
            "most.",
        ),
        Statement(
            "Generator",
            f"₦{diesel.ngn_per_kw:,.0f} a kW, replaced after {diesel.life_years:g} years and "
            f"serviced by hours run. It burns {diesel.l_per_kwh:g} litres a kWh, and "
            f"{diesel.idle_l_per_kw_hour:g} an hour for each kW of its size.",
        ),
    ]


def _pump(settings: Pump) -> list[Statement]:
    pump, cost = settings.pump, settings.cost
    return [
        Statement(
            "Pump",
            f"A {pump.rotor_diameter_m:g} m rotor at {pump.hub_height_m:g} m, with an efficiency "
            f"of {pump.efficiency:g}, lifting water {pump.head_m:g} m.",
        ),
        Statement(
            "Cost",
            f"₦{cost.factory_ngn:,.0f} at the factory, plus {cost.duty_pct:g}% duty, "
            f"{cost.vat_pct:g}% VAT, "
            f"{cost.installation_pct:g}% to install, ₦{cost.shipping_ngn:,.0f} shipping and "
            f"₦{cost.haulage_ngn_per_km:g} a km from Lagos.",
        ),
        Statement(
            "Engine",
            f"With its pump, it turns {settings.engine.overall:.1%} of its fuel into lift.",
        ),
    ]
