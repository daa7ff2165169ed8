"""Settings of a village study. Prices are in naira, and default to the price book's."""

from dataclasses import replace
from typing import Any, Self

from pydantic import Field, model_validator

from harmattan.nigeria.price_book import SOLAR_AGEING_PCT, PriceSet
from harmattan.nigeria.priced_settings import Priced, PricedSettingsFile, derived
from harmattan.nigeria.prices import DEFAULT_NGN_PER_USD
from harmattan.settings.fields import Files, Percent, Section, Share, TableFile, setting
from harmattan.settings.loads import Load
from harmattan.studies.local.settings import PlacedStudy
from harmattan.studies.village.business_settings import Business, PowerLines
from harmattan.technology.solar.settings import Solar


def _naira(usd: float) -> float:
    return float(round(usd * DEFAULT_NGN_PER_USD))


class Weather(TableFile):
    seed: int = setting(0, "Orders the days of a modelled year.", ge=0)


class Sunshine(Section):
    files: Files = setting((), "Your own irradiation grid. Unset: the bundled one.")
    variable: str | None = setting(None, "The variable or band to read, if the file has several.")
    unit: str | None = setting(None, "The grid's unit, if the file does not say.")

    @property
    def plant(self) -> Solar:
        """A fixed array with the usual losses, on this grid."""
        return Solar(files=self.files, variable=self.variable, unit=self.unit)


class Photovoltaics(Priced):
    module_w: float = setting(550, "The rated power of one module, W.", gt=0)
    module_price_ngn: float = derived(0, "Unset: from prices, for module_w.", ge=0)
    sun_hours: float | None = setting(None, "For sizing. Unset: the dullest month's.", gt=0, le=12)
    losses_pct: Percent = setting(30, "For sizing: heat, dust, battery and inverter.", ge=0, lt=100)
    degradation_pct: Percent = setting(
        SOLAR_AGEING_PCT, "Yearly loss of output, for the hourly designs.", ge=0, lt=50
    )
    tilt_deg: float | None = setting(None, "Unset: the latitude, but at least 10.", ge=0, le=90)
    land_m2_per_kw: float = setting(12, "The land that each kW of modules takes, m².", gt=0)
    controller_a: float = setting(100, "The rated current of one charge controller, A.", gt=0)
    controller_price_ngn: float = setting(540_000, "Assumption.", ge=0)
    inverter_kw: float = setting(10, "The rated power of one inverter, kW.", gt=0)
    inverter_price_ngn: float = derived(0, "Unset: from prices, for inverter_kw.", ge=0)
    electronics_life_years: float = setting(
        10, "Years until controllers and inverters are replaced.", ge=1
    )
    installation_ngn_per_kw: float = derived(
        0,
        "Labour and soft costs, per kW of modules. Unset: from prices, or 0 with installation_pct.",
        ge=0,
    )
    installation_pct: Percent = setting(
        0, "Installation as a share of all equipment's price.", ge=0, le=1000
    )
    other_costs_ngn: dict[str, float] = setting({}, "Fixed sums, by name.")
    om_pct: Percent = setting(2, "Of capital, a year.", ge=0, le=100)

    def mean_output(self, years: int) -> float:
        """The modules' mean output over that many years, as a share of their first year's."""
        return sum((1 - self.degradation_pct / 100) ** age for age in range(years)) / years

    def derive(self, prices: PriceSet) -> dict[str, float]:
        book = prices.minigrid
        labour = _naira(book.installed_pv_usd_per_kw - book.pv_usd_per_kw)
        return {
            "module_price_ngn": _naira(book.pv_usd_per_kw * self.module_w / 1000),
            "inverter_price_ngn": _naira(book.inverter_usd_per_kw * self.inverter_kw),
            "installation_ngn_per_kw": 0.0 if self.is_given("installation_pct") else labour,
        }

    @model_validator(mode="after")
    def _no_negative_cost(self) -> Self:
        if any(cost < 0 for cost in self.other_costs_ngn.values()):
            raise ValueError("other_costs_ngn cannot be negative")
        return self


class BatteryBank(Priced):
    """The defaults describe lithium iron phosphate."""

    volts: float = setting(48, "The voltage of one battery.", gt=0)
    amp_hours: float = setting(100, "The rated capacity of one battery, Ah.", gt=0)
    price_ngn: float = derived(0, "Unset: from prices, for volts x amp_hours.", ge=0)
    system_volts: float = setting(48, "The voltage of a string of batteries in series.", gt=0)
    autonomy_days: float = setting(1.5, "For sizing.", gt=0, le=30)
    max_depth: Share = setting(0.8, "The share of the rated capacity that may be used.", gt=0, le=1)
    round_trip: Share = setting(
        0.9, "The share of the energy put in that comes back out.", gt=0, le=1
    )
    rated_cycles: float = setting(
        8000, "The wear curve's N_A. At rated_depth the life is half of it.", ge=100
    )
    rated_depth: Share = setting(
        0.8, "The depth of discharge that rated_cycles refers to.", gt=0, le=1
    )
    wear_coefficient: float = setting(
        0.01, "How steeply cycle life falls as cycles get deeper.", ge=0, le=0.1
    )
    shelf_life_years: float = setting(
        12, "The longest that a battery lasts, however little it is used.", ge=1
    )

    def derive(self, prices: PriceSet) -> dict[str, float]:
        kwh = self.volts * self.amp_hours / 1000
        return {"price_ngn": _naira(prices.minigrid.battery_usd_per_kwh * kwh)}

    @model_validator(mode="after")
    def _whole_string(self) -> Self:
        if abs(self.in_series * self.volts / self.system_volts - 1) > 0.1:
            raise ValueError(
                f"no whole number of {self.volts:g} V batteries makes {self.system_volts:g} V"
            )
        return self

    @property
    def in_series(self) -> int:
        return round(self.system_volts / self.volts)

    @property
    def string_kwh(self) -> float:
        return self.in_series * self.volts * self.amp_hours / 1000


class Service(Section):
    name: str = Field(description="Its label.")
    every_hours: float = Field(description="Hours of running between two such services.", gt=0)
    cost_pct: Percent = Field(ge=0, le=200, description="Of the generator's price.")


_SERVICES = (("oil and filters", 300, 1.5), ("decarbonising", 1500, 3), ("overhaul", 6000, 30))


class Diesel(Priced):
    rated_kw: float | None = setting(None, "Unset: sized from the load.", gt=0)
    price_ngn: float | None = setting(None, "Of the set of rated_kw.", ge=0)
    price_ngn_per_kw: float = derived(0, "Unset: from prices.", ge=0)
    load_factor: Share = setting(0.75, "For sizing.", gt=0, le=1)
    life_years: float = setting(10, "Years until the generator is replaced.", ge=1)
    litres_per_hour: float | None = setting(
        None, "For sizing. Unset: from idle_l_per_kw_hour and l_per_kwh.", gt=0
    )
    idle_l_per_kw_hour: float = setting(0.08, "Per kW of rating, while running.", ge=0)
    l_per_kwh: float = setting(0.25, "Per kWh made.", gt=0)
    min_load: Share = setting(
        0.3, "The least share of its rating that a running generator makes.", ge=0, le=1
    )
    fuel_ngn_per_l: float | None = setting(None, "Unset: the state's price.", ge=0)
    services: tuple[Service, ...] = setting(
        tuple(
            Service.model_construct(name=name, every_hours=hours, cost_pct=cost)
            for name, hours, cost in _SERVICES
        ),
        "The generator's regular services, which make its upkeep.",
    )

    def derive(self, prices: PriceSet) -> dict[str, float]:
        return {"price_ngn_per_kw": _naira(prices.minigrid.generator_usd_per_kw)}

    @model_validator(mode="after")
    def _price_has_a_size(self) -> Self:
        if self.price_ngn is not None and self.rated_kw is None:
            raise ValueError("price_ngn needs the rated_kw that it buys")
        return self

    @property
    def ngn_per_kw(self) -> float:
        return (
            self.price_ngn_per_kw
            if self.price_ngn is None or not self.rated_kw
            else self.price_ngn / self.rated_kw
        )


class DesignRules(Section):
    max_unmet_pct: Percent = setting(
        1, "The reliability target: most energy unserved.", ge=0, le=50
    )
    salvage: bool = setting(True, "Credit equipment's unused life in the last year.")


class Quote(Section):
    """Someone else's design, to be priced and checked against the sizing."""

    modules: int = Field(description="How many modules the quote has.", ge=0)
    batteries: int = Field(description="How many batteries the quote has.", ge=0)
    controllers: int = Field(description="How many charge controllers the quote has.", ge=0)
    inverters: int = Field(description="How many inverters the quote has.", ge=0)
    capital_ngn: float | None = setting(None, "Unset: the bill for those quantities.", ge=0)
    first_year_om_ngn: float = setting(0, "The quoted upkeep in the first year, in naira.", ge=0)
    yearly_kwh: float | None = setting(None, "Unset: the load's.", gt=0)


class Village(PlacedStudy, PricedSettingsFile):
    load: Load = Load.model_construct()
    weather: Weather = Weather.model_construct()
    solar: Sunshine = Sunshine.model_construct()
    pv: Photovoltaics = Photovoltaics.model_construct()
    battery: BatteryBank = BatteryBank.model_construct()
    diesel: Diesel = Diesel.model_construct()
    design: DesignRules = DesignRules.model_construct()
    quote: Quote | None = None
    business: Business | None = None
    siting: PowerLines = PowerLines.model_construct()

    def model_post_init(self, context: Any, /) -> None:
        super().model_post_init(context)
        if self.business and self.business.ngn_per_usd != DEFAULT_NGN_PER_USD:
            # `derive` converts dollars at the default rate, so it is given rescaled dollars.
            book, scale = self.price_set.minigrid, self.business.ngn_per_usd / DEFAULT_NGN_PER_USD
            scaled = {name: usd * scale for name, usd in vars(book).items() if "usd" in name}
            prices = replace(self.price_set, minigrid=replace(book, **scaled))
            for name in ("pv", "battery", "diesel"):
                vars(self)[name] = getattr(self, name).at_prices(prices)

    @model_validator(mode="after")
    def _business_fits(self) -> Self:
        business, years = self.business, self.finance.years
        if business is None:
            return self
        if given := [f"load.{key}" for key, value in self.load if value != getattr(Load(), key)]:
            raise ValueError(
                f"in a business case the customers make the load, so remove {', '.join(given)}; "
                "set business.homes.kwh_per_month and its like instead"
            )
        if business.debt_share_pct and business.debt_years > years:
            raise ValueError(f"business.debt_years is longer than finance.years, {years}")
        if len(business.grant_stages_pct) > years + 1:
            raise ValueError(f"business.grant_stages_pct runs past finance.years, {years}")
        return self

    @property
    def business_case(self) -> Business:
        """The `[business]` section, for code that runs only when there is one."""
        assert self.business is not None
        return self.business
