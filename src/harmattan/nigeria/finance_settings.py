"""Settings for money: rates, tariff, tax and debt."""

from typing import Literal, Self

from pydantic import field_validator, model_validator

from harmattan.nigeria.price_book import PriceSet
from harmattan.nigeria.priced_settings import Priced, derived
from harmattan.nigeria.prices import DEFAULT_NGN_PER_USD, DEFAULT_TARIFF_USD_PER_KWH, EXCHANGE_MONTH
from harmattan.settings.fields import (
    Percent,
    Rates,
    distinct_fractions,
    middle_of,
    setting,
)

MAX_TARIFF_USD_PER_KWH = 2.0
NIGERIAN_GRID_G_PER_KWH = 463.0  # IFI default grid factors v3.1, combined margin


class Finance(Priced):
    """Money. Tax, debt, inflation, depreciation of the naira and carbon are off by default."""

    discount_rates_pct: Rates = setting(
        (8, 12, 16), "Percent a year. The 2020 study's 8 and 16; IRENA's 12 for Africa (reported)."
    )
    years: int = setting(20, "Plant life in years. The 2020 study.", ge=1, le=60)
    tariff_usd_per_kwh: float | None = setting(
        None, "Price of energy sold, $/kWh. Unset: the 2020 study's 0.097.", 0.097, ge=0
    )
    tariff_ngn_per_kwh: float | None = setting(
        None,
        "The price in naira/kWh instead of $. NERC's retail average for 2025 Q3 is 116.",
        116,
        ge=0,
    )
    ngn_per_usd: float = setting(
        DEFAULT_NGN_PER_USD, f"Naira per dollar in year 0. {EXCHANGE_MONTH} (reported).", gt=0
    )
    tariff_factor: float = setting(1.0, "Multiplies every tariff, regions' own too.", ge=0)
    capex_factor: float = setting(1.0, "Multiplies every plant cost, as the page's slider.", gt=0)
    tariff_escalation_pct: Percent = setting(
        0, "Yearly rise of the tariff after year 1, percent, beyond any indexing.", gt=-50, le=100
    )
    om_escalation_pct: Percent = setting(
        0, "Yearly rise of O&M after year 1, percent, beyond inflation.", gt=-50, le=100
    )
    basis: Literal["real", "nominal"] = setting(
        "real", 'Whether discount and loan rates leave out ("real") or include inflation.'
    )
    inflation_pct: Percent | None = setting(
        None, "Dollar inflation, percent a year. Needed for a nominal basis.", 2.5, gt=-50, le=100
    )
    naira_inflation_pct: Percent | None = setting(
        None,
        "Naira inflation, percent a year, for a naira tariff that follows it. Unset: the dollar's.",
        15,
        gt=-50,
        le=100,
    )
    tariff_follows_inflation: bool | None = setting(
        None,
        "Whether a tariff follows its currency's inflation. Unset: only a dollar tariff does.",
        False,
    )
    naira_depreciation_pct: Percent = setting(
        0, "Yearly rise in naira per dollar, percent, for what is in naira.", gt=-50, le=100
    )
    tax_pct: Percent = setting(0, "Tax on profit, percent.", ge=0, lt=100)
    depreciation_years: int = setting(10, "Straight-line write-off for tax. Assumption.", ge=1)
    tax_losses: Literal["offset", "carry_forward"] = setting(
        "offset", 'A loss is "offset" against other profit at once, or waits: "carry_forward".'
    )
    tax_allowances_in_naira: bool = setting(
        False, "true keeps write-offs and carried losses in naira, so depreciation erodes them."
    )
    debt_share_pct: Percent = setting(0, "Share of capital borrowed, percent.", ge=0, le=100)
    debt_interest_pct: Percent = setting(10, "Loan rate, percent a year. Assumption.", ge=0, le=100)
    debt_years: int = setting(10, "Years of level repayments. Assumption.", ge=1)
    carbon_usd_per_t: float = setting(0, "Income per tonne of CO2 avoided, $.", ge=0)
    grid_emissions_g_per_kwh: float = derived(
        NIGERIAN_GRID_G_PER_KWH,
        "CO2 displaced, g/kWh. Unset: each country's own. Nigeria's is the combined margin of the "
        "IFI default grid factors v3.1.",
        ge=0,
    )

    def derive(self, prices: PriceSet) -> dict[str, float]:
        """Return Nigeria's emissions. If the user gave none, a place abroad uses its own."""
        return {"grid_emissions_g_per_kwh": NIGERIAN_GRID_G_PER_KWH}

    @field_validator("tariff_usd_per_kwh")
    @classmethod
    def _in_dollars(cls, tariff: float | None) -> float | None:
        if tariff is not None and tariff > MAX_TARIFF_USD_PER_KWH:
            raise ValueError(
                "that looks like cents or naira; give dollars per kWh, such as 0.097, "
                "or set finance.tariff_ngn_per_kwh"
            )
        return tariff

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.tariff_usd_per_kwh is not None and self.in_naira:
            raise ValueError("give tariff_usd_per_kwh or tariff_ngn_per_kwh, not both")
        if self.basis == "nominal" and self.inflation_pct is None:
            raise ValueError('basis = "nominal" needs inflation_pct, so that prices match the rate')
        if self.debt_share_pct and self.debt_years > self.years:
            raise ValueError(f"debt_years is longer than the plant's life of {self.years} years")
        return self

    @property
    def rates(self) -> tuple[float, ...]:
        """The distinct discount rates, as fractions."""
        return distinct_fractions(self.discount_rates_pct)

    @property
    def middle_rate(self) -> float:
        """The middle one of `rates`, which is used where only one can be."""
        return middle_of(self.rates)

    @property
    def in_naira(self) -> bool:
        """Whether the tariff was given in naira."""
        return self.tariff_ngn_per_kwh is not None

    @property
    def tariff(self) -> float:
        """The starting tariff in $/kWh, before `tariff_factor`."""
        if self.tariff_ngn_per_kwh is not None:
            return self.tariff_ngn_per_kwh / self.ngn_per_usd
        if self.tariff_usd_per_kwh is None:
            return DEFAULT_TARIFF_USD_PER_KWH
        return self.tariff_usd_per_kwh

    @property
    def scaled_tariff(self) -> float:
        """The starting tariff in $/kWh, after `tariff_factor`."""
        return self.tariff * self.tariff_factor

    @property
    def naira_inflation_or_dollar_pct(self) -> float:
        """Naira inflation in percent a year; the dollar's if it is not set."""
        if self.naira_inflation_pct is None:
            return self.inflation_pct or 0.0
        return self.naira_inflation_pct

    @property
    def naira_indexation_pct(self) -> float:
        """How fast inflation raises a naira tariff, in percent a year. 0 if it is fixed."""
        return self.naira_inflation_or_dollar_pct if self.tariff_follows_inflation else 0.0

    @property
    def tariff_is_indexed(self) -> bool:
        """Whether the tariff follows inflation. By default only a dollar tariff does."""
        follows = self.tariff_follows_inflation
        return not self.in_naira if follows is None else follows
