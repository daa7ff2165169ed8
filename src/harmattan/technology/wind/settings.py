"""Settings for wind: its data, turbine and costs."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from harmattan.nigeria.price_book import DEFAULT_PRICES, WIND_AGEING_PCT, PriceSet
from harmattan.nigeria.priced_settings import Priced, derived
from harmattan.settings.fields import Listed, Percent, setting
from harmattan.technology.settings import Generator
from harmattan.technology.wind.catalogue import USUAL_HUB_HEIGHT_M, Turbine, catalogue, turbine_name
from harmattan.technology.wind.pricing import turbine_usd_per_kw


def _turbines(given: Any) -> Any:
    names = given.split(",") if isinstance(given, str) else given
    if not isinstance(names, list | tuple) or not names:
        raise ValueError("give a turbine's name, or several")
    spelt = tuple(turbine_name(str(name)) for name in names)
    return spelt if len(spelt) > 1 else spelt[0]


def _each(names: str | tuple[str, ...]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else names


Turbines = Annotated[str | tuple[str, ...], BeforeValidator(_turbines)]


class Wind(Generator, Priced):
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
        derived((), "$/kW of each turbine, in the same order. Unset: capex_usd_per_kw.", [1400])
    )
    power_curve_file: Path | None = setting(None, "Or your own curve: m/s and kW.", "curve.csv")
    hub_height_m: float | None = derived(
        USUAL_HUB_HEIGHT_M,
        "Hub height, m. Unset: a real turbine's own, and 100 for any other.",
        ge=5,
        le=300,
    )
    realistic_towers: bool = setting(
        True, "false allows a hub too low for its blades, and 100 m where no tower is listed."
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
    degradation_pct: Percent = setting(
        WIND_AGEING_PCT, "Yearly loss of output, percent. Hamilton et al. 2020.", ge=0, lt=50
    )
    capex_usd_per_kw: float = derived(
        turbine_usd_per_kw(
            DEFAULT_PRICES.wind.capex_usd_per_kw, catalogue()["low-wind"], USUAL_HUB_HEIGHT_M
        ),
        "$/kW, used as given. Unset: from prices, scaled to the tower and rotor.",
        gt=0,
    )
    fixed_om_usd_per_kw_year: float = derived(
        DEFAULT_PRICES.wind.fixed_om_usd_per_kw_year,
        "$/kW a year, added to the next. Unset: from prices, or 0 if the next is set.",
        ge=0,
    )
    fixed_om_pct_of_capex: Percent = derived(
        0.0, "Percent of plant cost a year. Unset: 0.", 2.5, ge=0, le=100
    )
    om_usd_per_kwh: float = derived(0.0, "$/kWh, added to fixed O&M. Unset: 0.", ge=0)
    density_mw_per_km2: float = setting(3, "MW/km². NREL 2009 (reported).", gt=0)

    def derive(self, prices: PriceSet) -> dict[str, float | tuple[float, ...] | None]:
        """Return the hub height and costs that apply where the user gave none."""
        book = prices.wind
        machines: list[Turbine | None] = [*self.turbines] or [None]
        costs = tuple(
            turbine_usd_per_kw(book.capex_usd_per_kw, one, self._hub_of(one)) for one in machines
        )
        each_its_own = len(costs) > 1 and not self.is_given("capex_usd_per_kw")
        om_is_given = self.is_given("fixed_om_pct_of_capex")
        are_generic = all(one.is_generic for one in self.turbines)
        return {
            "hub_height_m": USUAL_HUB_HEIGHT_M if are_generic else None,
            "capex_usd_per_kw": costs[0],
            "turbine_capex_usd_per_kw": costs if each_its_own else (),
            "fixed_om_usd_per_kw_year": float(0 if om_is_given else book.fixed_om_usd_per_kw_year),
            "fixed_om_pct_of_capex": 0.0,
            "om_usd_per_kwh": 0.0,
        }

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
        """The hub height in m. For a real turbine's own, read it from one of `variants`."""
        return self.hub_height_m or USUAL_HUB_HEIGHT_M

    @property
    def turbines(self) -> list[Turbine]:
        """The bundled turbines on offer: none with the linear model or the user's own curve."""
        if self.model == "linear" or self.power_curve_file:
            return []
        return [catalogue()[name] for name in _each(self.turbine)]

    @property
    def has_book_price(self) -> bool:
        """Whether the turbine's cost comes from the price book, and not from the user."""
        return not (self.is_given("capex_usd_per_kw") or self.is_given("turbine_capex_usd_per_kw"))

    def _hub_of(self, turbine: Turbine | None) -> float:
        if self.is_given("hub_height_m") and self.hub_height_m:
            return self.hub_height_m
        if turbine and (turbine.hub_heights_m or self.realistic_towers):
            return turbine.hub_height_m
        return USUAL_HUB_HEIGHT_M

    def price_keys(self) -> tuple[str, ...]:
        """Return the beginnings of the keys that bear on costs, with one turbine's name and hub."""
        if len(self.variants()) > 1:
            return super().price_keys()
        machine = ("turbine", "hub_height_m") if self.has_book_price else ("turbine_capex_",)
        return *super().price_keys(), *machine

    def variants(self) -> list[Self]:
        """Return these settings for each turbine alone, with its hub height and cost filled in."""
        if not self.turbines:
            return [self]
        costs = self.turbine_capex_usd_per_kw or (self.capex_usd_per_kw,) * len(self.turbines)
        return [
            self.model_copy(
                update={
                    "turbine": turbine.name,
                    "capex_usd_per_kw": cost,
                    "turbine_capex_usd_per_kw": (),
                    "hub_height_m": self._hub_of(turbine),
                }
            )
            for turbine, cost in zip(self.turbines, costs, strict=True)
        ]
