"""Settings for wind: its data, turbine and costs."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from harmattan.settings.fields import Listed, Percent, setting
from harmattan.technology.settings import Generator
from harmattan.technology.wind.catalogue import USUAL_HUB_HEIGHT_M, catalogue, turbine_name


def _turbines(given: Any) -> Any:
    names = given.split(",") if isinstance(given, str) else given
    if not isinstance(names, list | tuple) or not names:
        raise ValueError("give a turbine's name, or several")
    spelt = tuple(turbine_name(str(name)) for name in names)
    return spelt if len(spelt) > 1 else spelt[0]


def _each(names: str | tuple[str, ...]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else names


Turbines = Annotated[str | tuple[str, ...], BeforeValidator(_turbines)]


class Wind(Generator):
    """Wind data, turbine and costs."""

    unit: str | None = setting(None, "m/s, knots, km/h or mph, if the file does not say.", "m/s")
    height_m: float | None = setting(None, "Height of the data, m.", 100, ge=1, le=500)
    weibull_k_file: Path | None = setting(None, "Grid of the Weibull shape.", "weibull-k.tif")
    calibration: Literal["peaks", "states"] = setting(
        "peaks",
        'The bundled wind is fitted to each state\'s windiest place too ("peaks"), or only to '
        'its means ("states"), as in 0.2.0.',
    )
    model: Literal["power_curve", "linear"] = setting(
        "power_curve", '"power_curve", or the 2020 study\'s "linear" fit, which has no losses.'
    )
    turbine: Turbines = setting(
        "low-wind",
        "Any that `harmattan turbines` lists. Of several, each place gets the cheapest for it.",
    )
    turbine_capex_usd_per_kw: Annotated[tuple[Annotated[float, Field(gt=0)], ...], Listed] = (
        setting((), "$/kW of each turbine, in the same order. Unset: capex_usd_per_kw.", [1400])
    )
    power_curve_file: Path | None = setting(None, "Or your own curve: m/s and kW.", "curve.csv")
    hub_height_m: float | None = setting(
        100, "Hub height, m. Assumption. Left out, a real turbine has its own.", ge=5, le=300
    )
    shear_exponent: float | None = setting(
        None, "Carries wind to the hub's height. Unset: from the land cover.", 0.2, ge=0, le=0.8
    )
    weibull_k: float = setting(2.0, "Weibull shape. Assumption.", ge=1, le=5)
    air_density_kg_m3: float | None = setting(
        None, "Unset: each cell's, from elevation and temperature.", 1.225, ge=0.5, le=1.6
    )
    losses_pct: Percent = setting(15, "Wakes, downtime, wiring, percent. Assumption.", ge=0, le=100)
    linear_rated_kw: float = setting(1000, "Linear model's turbine, kW. The 2020 study.", gt=0)
    linear_rotor_diameter_m: float = setting(60, "Its rotor, m. The 2020 study.", gt=0)
    capex_usd_per_kw: float = setting(1400, "$/kW. Middle of the 2020 study's range.", gt=0)
    fixed_om_usd_per_kw_year: float = setting(0, "$/kW a year, added to the next.", ge=0)
    fixed_om_pct_of_capex: Percent = setting(
        2.45, "Percent of plant cost a year. Danish Energy Agency (reported).", ge=0, le=100
    )
    om_usd_per_kwh: float = setting(0.0025, "$/kWh. Danish Energy Agency (reported).", ge=0)
    density_mw_per_km2: float = setting(3, "MW/km². NREL 2009 (reported).", gt=0)

    @model_validator(mode="before")
    @classmethod
    def _own_hub_heights(cls, given: Any) -> Any:
        if isinstance(given, dict) and "hub_height_m" not in given:
            try:
                names = _turbines(given.get("turbine", "low-wind"))
            except ValueError:  # the field's own check reports it
                return given
            if not all(catalogue()[name].is_generic for name in _each(names)):
                return given | {"hub_height_m": None}
        return given

    @model_validator(mode="after")
    def _a_cost_for_each(self) -> Self:
        costs, names = self.turbine_capex_usd_per_kw, _each(self.turbine)
        if costs and len(costs) != len(names):
            raise ValueError(
                f"turbine_capex_usd_per_kw has {len(costs)} costs for {len(names)} turbines; give "
                "one for each, in the same order"
            )
        return self

    @property
    def hub_m(self) -> float:
        return self.hub_height_m or USUAL_HUB_HEIGHT_M

    def by_turbine(self) -> list["Wind"]:
        """These settings for each turbine alone, with its height and cost settled."""
        if self.model == "linear" or self.power_curve_file:
            return [self]
        names = _each(self.turbine)
        costs = self.turbine_capex_usd_per_kw or (self.capex_usd_per_kw,) * len(names)
        return [
            self.model_copy(
                update={
                    "turbine": name,
                    "capex_usd_per_kw": cost,
                    "turbine_capex_usd_per_kw": (),
                    "hub_height_m": self.hub_height_m or catalogue()[name].hub_height_m,
                }
            )
            for name, cost in zip(names, costs, strict=True)
        ]
