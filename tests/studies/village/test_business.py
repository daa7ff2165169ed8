"""The business case of one site, against a cash flow that shares no code with it."""

import json
import math
import random

import numpy_financial as npf
import pytest
from pytest import approx

import harmattan
from harmattan import HarmattanError
from harmattan.core.notices import Notes
from harmattan.readers.weather.dataset import one_place
from harmattan.studies.local.books import ledger_of
from harmattan.studies.village.business.answers import at_other_uses, verdict_of
from harmattan.studies.village.business.cash_flow import Venture
from harmattan.studies.village.business.customers import customers_of
from harmattan.studies.village.business.plant import MixSearch, PlantMix, plant_costs
from harmattan.studies.village.business.terms import warn_of_terms
from harmattan.studies.village.costs import all_in
from harmattan.studies.village.minigrid import Minigrid
from harmattan.studies.village.settings import Village
from harmattan.technology.solar.hourly import hourly_yield
from harmattan.technology.solar.weather_model import modelled_weather

ABUJA = {"site.latitude": 9.1, "site.longitude": 7.2}
MIX = PlantMix(100, 32, 67, 9, 5, 900, 700, 0.6, 0.94, 0.01)
DIESEL_NGN = 1300


def drawn_terms(seed):
    draw = random.Random(seed)
    business = {
        "connections": draw.choice([40, 100, 300, 3000]),
        "homes": {"kwh_per_month": draw.uniform(8, 30)},
        "first_year_use_pct": draw.uniform(40, 100),
        "settles_in_year": draw.randint(2, 6),
        "losses_pct": draw.uniform(2, 15),
        "uncollected_pct": draw.uniform(1, 15),
        "tariff_ngn_per_kwh": draw.uniform(200, 900),
        "tariff_follows_inflation": draw.random() < 0.8,
        "grant_usd_per_connection": draw.uniform(0, 400),
        "grant_stages_pct": draw.choice([[100], [80, 20], [40, 40, 20]]),
        "equity_return_pct": draw.uniform(8, 30),
        "equity_currency": draw.choice(["USD", "NGN"]),
        "debt_share_pct": draw.choice([0, 40, 70]),
        "debt_interest_pct": draw.choice([0, 11, 25]),
        "debt_years": draw.randint(3, 12),
        "debt_currency": draw.choice(["USD", "NGN"]),
        "tax_pct": draw.choice([0, 30]),
        "depreciation_years": draw.randint(3, 25),
        "dollar_inflation_pct": draw.choice([0, 2.5]),
    }
    naira_pct = draw.choice([0, 8, 15]) if business["tariff_follows_inflation"] else 2
    business["naira_depreciation_pct"] = draw.choice([None, naira_pct + 1])
    return Village(
        business=business,
        finance={"naira_inflation_pct": naira_pct, "years": draw.randint(15, 25)},
        # The defaults, before they are rounded to whole naira.
        pv={"module_price_ngn": 519 * 0.55 * 1346},
        battery={"price_ngn": 331 * 4.8 * 1346},
    )


def venture_of(settings):
    customers = customers_of(settings.business, Notes())
    return Venture(settings, customers, customers.connections, MIX, DIESEL_NGN)


def by_hand(settings, tariff, grant_each, actual_use=1):
    """The owner's flows in their currency, the debt covers and the capital, year by year."""
    b, years = settings.business, settings.finance.years
    naira, dollar = settings.finance.naira_inflation_pct / 100, b.dollar_inflation_pct / 100
    fall = (1 + naira) / (1 + dollar)
    if b.naira_depreciation_pct is not None:
        fall = 1 + b.naira_depreciation_pct / 100
    used = 12 * b.connections * (0.76 * b.homes.kwh_per_month + 0.2 * 30 + 0.04 * 60)
    size = used / (1 - b.losses_pct / 100) / 365 / 100
    battery, generator = 67 * size * 331, 5 * size * 400
    electronics = 9 * size * 415 + 32 * size / 4.8 * 540_000 / 1346
    solar, network = 32 * size * 849 + battery + electronics, 207 * b.connections + 30_000
    capital, grant = solar + generator + network, grant_each * b.connections
    own = max(capital - grant, 0)
    owed = own * b.debt_share_pct / 100
    rate, term = b.debt_interest_pct / 100, b.debt_years
    payment = owed * rate / (1 - (1 + rate) ** -term) if rate else owed / term
    stages = dict(enumerate(b.grant_stages_pct))
    flows, covers, losses = [1346 * (owed - capital + grant * stages[0] / 100)], [], 0
    for year in range(1, years + 1):
        exchange = 1346 * fall**year
        imported = exchange * (1 + dollar) ** year
        first = b.first_year_use_pct / 100
        use = actual_use * min(first + (1 - first) * (year - 1) / (b.settles_in_year - 1), 1)
        price = tariff * (1 + naira * b.tariff_follows_inflation) ** year
        sales = used * use * 0.99 * price * (1 - b.uncollected_pct / 100)
        servicing = generator * 700 * (0.015 / 300 + 0.03 / 1500 + 0.3 / 6000)
        running = imported * (0.02 * (solar + network) + servicing)
        running += imported * 900 * size * use * DIESEL_NGN / 1346
        running += (3_000_000 + 5000 * b.connections) * (1 + naira) ** year
        replaced = 0
        for cost, life in ((battery, 12), (electronics, 10), (generator, 10)):
            if year == years:
                replaced -= imported * cost * (math.ceil(years / life) - years / life)
            elif year % life == 0:
                replaced += imported * cost
        loan_money = (exchange if b.debt_currency == "USD" else 1346) * (year <= term)
        interest, service = owed * rate * loan_money, payment * loan_money
        owed = owed * (1 + rate) - payment
        write_off_years = min(b.depreciation_years, years)
        written_off = 1346 * own / write_off_years * (year <= write_off_years)
        profit = sales - running - replaced - interest - written_off - losses
        losses, tax = max(-profit, 0), max(profit, 0) * b.tax_pct / 100
        cash = sales - running - replaced - service - tax
        cash += grant * stages.get(year, 0) / 100 * exchange
        flows.append(cash / (fall**year if b.equity_currency == "USD" else 1))
        covers += [(sales - running) / service] if service else []
    return flows, covers, capital


@pytest.mark.parametrize("seed", range(40))
def test_the_needed_tariff_or_grant_gives_the_hurdle(seed):
    settings = drawn_terms(seed)
    b, venture = settings.business, venture_of(settings)
    found, hurdle = verdict_of(venture), b.equity_return_pct / 100
    tariff, grant = b.tariff_ngn_per_kwh, b.grant_usd_per_connection
    fed_back = [(float(found["tariff_needed_ngn_per_kwh"]), grant)]
    if found["grant_needed_usd_per_connection"] > 0:
        fed_back.append((tariff, float(found["grant_needed_usd_per_connection"])))
    else:
        assert npf.npv(hurdle, by_hand(settings, tariff, 0)[0]) >= 0
    for terms in fed_back:
        flows = by_hand(settings, *terms)[0]
        # So a rate of return lies within 0.01 points of the hurdle.
        assert npf.npv(hurdle - 1e-4, flows) * npf.npv(hurdle + 1e-4, flows) < 0
        assert venture.equity_return(venture.accounts(*terms)).rate == approx(hurdle, abs=1e-6)

    flows, covers, capital = by_hand(settings, tariff, grant)
    assert found["capex_usd_per_connection"] == approx(capital / b.connections)
    assert found["min_debt_cover"] == approx(min(covers, default=math.nan), rel=1e-5, nan_ok=True)
    assert found["viable"] == (npf.npv(hurdle, flows) >= 0)
    at_half = npf.npv(hurdle, by_hand(settings, tariff, grant, 0.5)[0]) / 1346 / b.connections
    assert at_other_uses(venture)["half_use"].equity_npv(tariff, grant) == approx(at_half, abs=1e-3)


def test_a_grant_above_the_capital_has_a_modified_irr():
    settings = Village(
        business={"connections": 50, "grant_usd_per_connection": 1500},
        finance={"naira_inflation_pct": 0},
    )
    found = verdict_of(venture_of(settings))
    assert found["equity_irr_is_modified"]
    assert found["equity_irr"] == approx(npf.mirr(by_hand(settings, 400, 1500)[0], 0.15, 0.15))


@pytest.mark.parametrize("ngn_per_l", [300, 1300, 9000])
def test_the_plant_costs_about_what_the_best_one_in_whole_units_does(ngn_per_l):
    settings = Village(business={"connections": 2000})
    customers = customers_of(settings.business, Notes())
    year = modelled_weather(one_place((7, 6), 1), 4.8, 0, years=1)
    sun = hourly_yield(year, 6, settings.solar.plant).kwh_per_kw
    grid = Minigrid(settings, customers.load_kw, customers.load_kw, sun)
    whole = grid.designs([(0.12, ngn_per_l)])[0]["least_cost"]
    plant = MixSearch(settings, 2000 * customers.day_kw, sun).least_cost(ngn_per_l)
    streams = all_in(plant_costs(settings, plant, ngn_per_l))
    cost = ledger_of(settings.finance).present_value(0.12, *streams)
    assert 0.95 < cost / whole["life_cycle_cost_ngn"] < 1.001 and plant.unmet_share <= 0.01 + 1e-9


def test_a_fixed_sum_adds_to_the_capital_and_leaves_the_plant_alone():
    plain, fenced = (
        harmattan.village(settings=ABUJA | {"business.connections": 300} | more).values["business"]
        for more in ({}, {"pv.other_costs_ngn": {"fence": 2e6}})
    )
    assert fenced["plant"] == approx(plain["plant"]) and plain["plant"]["pv_kw"] > 0
    added = fenced["capex_usd_per_connection"] - plain["capex_usd_per_connection"]
    assert added == approx(2e6 / 1346 / 300)


NAIRA_LOAN = {"debt_currency": "NGN", "debt_interest_pct": 24}


@pytest.mark.parametrize(
    ("business", "others", "codes"),
    [
        ({}, {}, []),
        (NAIRA_LOAN, {"finance": {"naira_inflation_pct": 15}}, []),
        (NAIRA_LOAN, {}, ["naira-rate-without-inflation"]),
        ({"equity_currency": "NGN"}, {}, ["naira-rate-without-inflation"]),
        ({"debt_interest_pct": 24}, {}, ["loan-taken-in-dollars"]),
        ({"debt_interest_pct": 24, "debt_currency": "USD"}, {}, []),
        ({"tariff_follows_inflation": False}, {}, ["fixed-tariff-without-inflation"]),
        ({"debt_share_pct": 0, "debt_currency": "NGN"}, {}, ["setting-has-no-effect"]),
        ({}, {"battery": {"autonomy_days": 3}}, ["not-in-business-case"]),
        ({}, {"diesel": {"rated_kw": 50}}, ["not-in-business-case"]),
        ({}, {"diesel": {"rated_kw": 50, "price_ngn": 2e7}}, []),
        ({}, {"finance": {"discount_rate_pct": 20}}, ["rate-is-not-hurdle"]),
    ],
)
def test_terms_that_would_mislead_or_do_nothing_are_warned_of(business, others, codes):
    warn_of_terms(Village(business=business, **others), notes := Notes())
    assert [one.code for one in notes.notices] == ["business-defaults-assumed", *codes]


def test_inflation_that_every_price_follows_changes_no_dollar_answer():
    untaxed = {"tax_pct": 0}
    still = verdict_of(venture_of(Village(business=untaxed)))
    rising = verdict_of(venture_of(Village(business=untaxed, finance={"naira_inflation_pct": 25})))
    assert list(map(float, rising.values())) == approx(list(map(float, still.values())))


def test_dollar_equipment_keeps_its_price_at_another_exchange_rate():
    settings = Village(business={"ngn_per_usd": 2000}, pv={"controller_price_ngn": 0})
    usual = Village(business={}, pv={"controller_price_ngn": 0})
    capex = [venture_of(one).capex_usd_per_connection for one in (settings, usual)]
    assert capex[0] == approx(capex[1]) and settings.diesel.ngn_per_kw == 400 * 2000


def test_customers_make_the_load():
    by_night = {"count": 10, "kwh_per_month": 36.5, "daily_shape": [1] + [0] * 23}
    by_day = {"count": 2, "kwh_per_month": 365, "daily_shape": [0] * 12 + [5, 5] + [0] * 10}
    settings = Village(business={"homes": by_night, "productive": by_day, "losses_pct": 20})
    customers = customers_of(settings.business, notes := Notes())
    assert customers.connections == 12
    assert customers.load_kw[:24] == approx([15] + [0] * 11 + [15, 15] + [0] * 10)
    assert "are 0: business.businesses.count" in notes.warnings[0]


def test_the_command_feeds_back_and_agrees_with_the_design_in_whole_units(cli):
    place = ("village", "--at", "9.1,7.2", "--connections", 2000, "--json")
    found = json.loads(cli(*place).out)
    case, whole = found["business"], found["dispatch"]["least_cost"]
    assert found["daily_kwh"] == approx(2000 * 16 * 12 / 365 / 0.93)
    assert case["capital_usd"]["plant"] * 1346 == approx(whole["capital_ngn"], rel=0.08)
    assert case["plant"]["unmet_share"] == approx(0.01)
    assert case["monthly_bill_ngn"] == 4000 and case["people"] == round(1520 * 5.06)
    assert not any("wires and meters are left out" in text for text in found["warnings"])
    needed = [
        one["grant_needed_usd_per_connection"]
        for one in (case, case["half_use"], case["weaker_naira"])
    ]
    assert needed[0] < min(needed[1:])
    again = json.loads(cli(*place, "--set", f"business.grant_usd_per_connection={needed[0]}").out)
    assert again["business"]["equity_irr"] == approx(0.15) and again["business"]["viable"]


def test_odd_terms_are_named():
    settings = {
        "business.tariff_ngn_per_kwh": 100,
        "business.debt_currency": "ngn",
        "business.naira_depreciation_pct": 0,
        "business.budget_usd": 1e6,
        "finance.naira_inflation_pct": 20,
        "business.tariff_follows_inflation": True,
    }
    codes = {one.code for one in harmattan.village(settings=ABUJA | settings).notices}
    doubts = {"rate-below-inflation", "tariff-gains-in-dollars", "budget-unused"}
    assert codes >= doubts | {"grant-exceeds-capital"} and "inflation-unused" not in codes


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"load.daily_kwh": 100}, "customers make the load"),
        ({"business.grant_stages_pct": "80,30"}, "add up to 110%"),
        ({"business.tariff_ngn_per_kwh": 0.3}, "looks like dollars"),
        ({"business.homes.daily_shape": "1,2"}, "24 values"),
        ({"business.homes.count": 0}, "give at least one"),
        ({"finance.years": 8}, "debt_years is longer"),
        ({"pv.sun_hours": 5}, "Say where the village is"),
    ],
)
def test_bad_terms_are_refused(settings, words):
    with pytest.raises(HarmattanError, match=words):
        harmattan.village(settings={"business.connections": 100} | settings)
