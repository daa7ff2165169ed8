"""Settings of a wind pump study. Default prices are assumptions, in naira of late 2026."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from harmattan.settings.fields import Files, Percent, Section, Share, TableFile, setting
from harmattan.studies.local.settings import PlacedStudy

Positive = Annotated[float, Field(gt=0)]


class PumpWind(Section):
    """A power density, or a grid. Station records go in [records]."""

    power_density_w_m2: float | None = setting(
        None, "The wind's mean power at height_m, W/m².", ge=0, le=5000
    )
    monthly_power_density_w_m2: tuple[Annotated[float, Field(ge=0)], ...] = setting(
        (), "Or twelve such values, from January."
    )
    chance_above_break_in: Share | None = setting(None, "Unset: from a Weibull wind.", gt=0, le=1)
    files: Files = setting((), "Your own wind grid. Unset: the bundled one.")
    variable: str | None = setting(None, "The grid's variable or band, if it has several.")
    unit: str | None = setting(None, "The wind speed's unit, if the file does not say.")
    height_m: float | None = setting(None, "Of the records, power density or grid.", ge=1, le=500)
    shear_exponent: float | None = setting(None, "Unset: from the land cover.", ge=0, le=0.8)
    weibull_k: float = setting(
        2, "Shape of the Weibull wind. A higher one is steadier.", ge=1, le=5
    )
    air_density_kg_m3: float | None = setting(
        None, "Unset: from the records or the place.", ge=0.5, le=1.6
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if len(self.monthly_power_density_w_m2) not in (0, 12):
            raise ValueError("monthly_power_density_w_m2 needs 12 values")
        if self.is_stated and self.height_m is None:
            raise ValueError("a power density needs the height_m at which it was measured")
        return self

    @property
    def is_stated(self) -> bool:
        return self.power_density_w_m2 is not None or bool(self.monthly_power_density_w_m2)


class MakersTable(Section):
    """Litres a day, a row for each mean wind speed and a column for each head."""

    wind_m_s: tuple[Positive, ...] = Field(
        description="Each row's mean wind speed, m/s.", min_length=1
    )
    head_m: tuple[Positive, ...] = Field(description="Each column's lift, m.", min_length=1)
    litres_per_day: tuple[tuple[Positive, ...], ...] = Field(
        description="The water lifted, as a list of rows."
    )
    air_density_kg_m3: float = setting(
        1.225, "The air density that the table assumes.", ge=0.5, le=1.6
    )

    @model_validator(mode="after")
    def _rectangular(self) -> Self:
        if [len(row) for row in self.litres_per_day] != [len(self.head_m)] * len(self.wind_m_s):
            raise ValueError(
                "litres_per_day needs a row for each wind speed and a value for each head"
            )
        return self


class Machine(Section):
    rotor_diameter_m: float = setting(3.5, "The rotor's diameter, m.", gt=0, le=30)
    hub_height_m: float = setting(9, "Height of the rotor's centre, m.", ge=1, le=100)
    power_coefficient: Share = setting(
        0.59, "Share of the wind's power that the rotor takes.", gt=0, le=0.593
    )
    efficiency: Share = setting(
        0.132, "What the Poldaw maker's table implies in a Weibull wind.", gt=0, le=1
    )
    break_in_m_s: float = setting(2.056, "The wind speed at which the pump starts, m/s.", ge=0)
    head_m: float = setting(20, "The height that the water is lifted, m.", gt=0)
    recorded_kwh_per_year: float | None = setting(
        None, "Useful energy, if known. It is used as is.", ge=0
    )
    maker: MakersTable | None = None


class LandedCost(Section):
    factory_ngn: float = setting(
        9_400_000, "The wind pump's price at the factory. Assumption.", ge=0
    )
    duty_pct: Percent = setting(5, "Import duty, percent.", ge=0, le=500)
    vat_pct: Percent = setting(7.5, "Value added tax, percent.", ge=0, le=100)
    installation_pct: Percent = setting(
        10, "The cost of installing it, percent. Assumption.", ge=0, le=500
    )
    shipping_ngn: float = setting(5_900_000, "Shipping to Lagos. Assumption.", ge=0)
    haulage_ngn_per_km: float = setting(65, "Haulage by road from Lagos. Assumption.", ge=0)
    haulage_km: float | None = setting(None, "Unset: by road from the port, estimated.", ge=0)
    om_ngn_per_year: float = setting(0, "Beyond an engine pump's.", ge=0)


class EnginePump(Section):
    efficiency: Share | None = setting(
        None, "From fuel to lifted water. Unset: shaft_efficiency x pump_efficiency.", gt=0, le=1
    )
    shaft_efficiency: Share = setting(0.28, "From fuel to the engine's shaft.", gt=0, le=1)
    pump_efficiency: Share = setting(0.6, "From shaft to lifted water. Assumption.", gt=0, le=1)
    petrol_mj_per_l: float = setting(32.7, "Energy in a litre of petrol, MJ.", gt=0)
    diesel_mj_per_l: float = setting(37.1, "Energy in a litre of diesel, MJ.", gt=0)
    petrol_ngn_per_l: float | None = setting(None, "Unset: the state's price.", ge=0)
    diesel_ngn_per_l: float | None = setting(None, "Unset: the state's price.", ge=0)

    @property
    def overall(self) -> float:
        return self.efficiency or self.shaft_efficiency * self.pump_efficiency


class Pump(PlacedStudy):
    records: TableFile = TableFile.model_construct()
    wind: PumpWind = PumpWind.model_construct()
    pump: Machine = Machine.model_construct()
    cost: LandedCost = LandedCost.model_construct()
    engine: EnginePump = EnginePump.model_construct()
