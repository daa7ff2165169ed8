"""The ledger and the plant built on it, against plain yearly loops in money of the day."""

from dataclasses import replace

import numpy as np
import numpy_financial as npf
import pytest
from pytest import approx

from harmattan.finance.ledger import HARD, LOCAL, Ledger, Stream
from harmattan.finance.plant import Plant, Valuation
from harmattan.finance.schedule import Terms, build_schedule

NGN_PER_USD = 1346


def random_case(seed):
    """Every option is on in about half of the cases."""
    random = np.random.default_rng(seed)
    draw = random.uniform

    def coin():
        return bool(random.integers(2))

    def maybe(low, high):
        return draw(low, high) * coin()

    years = int(random.integers(3, 41))
    plant = Plant(
        capacity_factor=draw(0.12, 0.5), tariff_usd_per_kwh=draw(0.04, 0.25),
        capex_usd_per_kw=draw(600, 2000), connection_usd_per_kw=maybe(0, 400),
        fixed_om_usd_per_kw_year=maybe(0, 30), om_share_of_capex=maybe(0, 0.03),
        om_usd_per_kwh=maybe(0, 0.02), tariff_is_local=coin(),
    )  # fmt: skip
    terms = Terms(
        years=years, degradation=maybe(0, 0.02), tariff_escalation=maybe(-0.02, 0.08),
        om_escalation=maybe(-0.01, 0.05), nominal=coin(), inflation=maybe(0, 0.06),
        tariff_follows_inflation=[None, True, False][random.integers(3)],
        devaluation=maybe(-0.02, 0.2), tax=draw(0.1, 0.5) * (seed % 4 > 0),
        depreciation_years=int(random.integers(1, 26)), carry_forward=coin(),
        allowances_are_local=coin(), debt_share=maybe(0.2, 0.9), debt_interest=draw(0, 0.15),
        debt_years=int(random.integers(1, years + 1)), carbon_usd_per_kwh=maybe(0, 0.02),
    )  # fmt: skip
    rate = draw(0, 0.2)
    return plant, replace(terms, local_inflation=draw(0, 0.25) if coin() else None), rate


def accounts(plant, terms):
    """Each year's sums in dollars of the day, as an accountant would keep them."""
    capital = plant.capex_usd_per_kw + plant.connection_usd_per_kw
    owed = capital * terms.debt_share
    loan_rate = terms.debt_interest
    if not terms.nominal:
        loan_rate += terms.inflation * (1 + loan_rate)
    payment = float(npf.pmt(loan_rate, terms.debt_years, -owed))
    follows = terms.tariff_follows_inflation
    if follows is None:
        follows = not plant.tariff_is_local
    write_off_years = min(terms.depreciation_years, terms.years)

    book = {"net": [-capital], "equity": [owed - capital], "cost": [capital], "energy": [0]}
    book |= {"cover": [], "cover_after_tax": []}
    losses = {"project": 0, "owner": 0}
    for year in range(1, terms.years + 1):
        prices = (1 + terms.inflation) ** year
        exchange = NGN_PER_USD * (1 + terms.devaluation) ** year
        kwh = plant.capacity_factor * 8760 * (1 - terms.degradation) ** (year - 1)
        tariff = plant.tariff_usd_per_kwh * (1 + terms.tariff_escalation) ** (year - 1)
        if follows and plant.tariff_is_local and terms.local_inflation is not None:
            tariff *= (1 + terms.local_inflation) ** year
        elif follows:
            tariff *= prices
        if plant.tariff_is_local:
            tariff = tariff * NGN_PER_USD / exchange
        om = plant.fixed_om_usd_per_kw_year + plant.om_share_of_capex * plant.capex_usd_per_kw
        om = (om + plant.om_usd_per_kwh * kwh) * prices * (1 + terms.om_escalation) ** (year - 1)
        operating = kwh * (tariff + terms.carbon_usd_per_kwh * prices) - om
        service = payment if year <= terms.debt_years else 0
        interest = owed * loan_rate if service else 0
        owed -= service - interest

        then, now = (NGN_PER_USD, exchange) if terms.allowances_are_local else (1, 1)
        allowance = capital * then / write_off_years if year <= write_off_years else 0
        tax = {}
        for who, deducted in (("project", 0), ("owner", interest)):
            profit = (operating - deducted) * now - allowance
            if terms.carry_forward and profit < 0:
                losses[who], profit = losses[who] - profit, 0
            elif terms.carry_forward:
                used = min(losses[who], profit)
                losses[who], profit = losses[who] - used, profit - used
            tax[who] = terms.tax * profit / now

        book["net"].append(operating - tax["project"])
        book["equity"].append(operating - tax["owner"] - service)
        book["cost"].append(om)
        book["energy"].append(kwh)
        if service:
            book["cover"].append(operating / service)
            book["cover_after_tax"].append((operating - tax["owner"]) / service)
    return book


def quoted(rate, terms):
    return rate if terms.nominal else (1 + rate) * (1 + terms.inflation) - 1


def npv(plant, terms, rate):
    return npf.npv(quoted(rate, terms), accounts(plant, terms)["net"])


@pytest.mark.parametrize("seed", range(150))
def test_every_combination_of_options_matches_numpy_financial(seed):
    plant, terms, rate = random_case(seed)
    got, book = Valuation(plant, build_schedule(terms), rate), accounts(plant, terms)
    assert got.npv == approx(npv(plant, terms, rate))
    assert npf.npv(rate, got.flows.net) == approx(got.npv)
    cost = npf.npv(quoted(rate, terms), book["cost"])
    assert got.lcoe == approx(cost / npf.npv(rate, book["energy"]))

    returns = [(got.flows.irr, book["net"])]
    if terms.debt_share:
        returns.append((got.flows.equity_irr, book["equity"]))
        assert got.flows.min_debt_cover == approx(min(book["cover"]))
        assert got.flows.min_debt_cover_after_tax == approx(min(book["cover_after_tax"]))
    for irr, flows in returns:
        growth = np.roots(flows)
        if ((growth.imag == 0) & (growth.real > 0.001)).sum() == 1:
            assert quoted(irr, terms) == approx(npf.irr(flows), abs=1e-8)
        else:
            assert np.isnan(irr)


@pytest.mark.parametrize("seed", range(150))
def test_break_evens_give_the_accountant_zero(seed):
    plant, terms, rate = random_case(seed)
    got = Valuation(plant, build_schedule(terms), rate)
    for price, level in {
        "tariff_usd_per_kwh": got.break_even_tariff,
        "capex_usd_per_kw": got.break_even_capex,
        "om_usd_per_kwh": got.break_even_om,
    }.items():
        at_level = npv(replace(plant, **{price: float(np.nan_to_num(level))}), terms, rate)
        if np.isnan(level):
            assert at_level < 0
        else:
            assert at_level > 0 if level == 0 else at_level == approx(0, abs=1e-6)

    def pays_at(depreciation):
        return npv(plant, replace(terms, devaluation=depreciation), rate) > 0

    limit = float(got.break_even_devaluation)
    if np.isnan(limit):
        assert pays_at(0) == pays_at(9 if pays_at(0) else -0.5)
    else:
        assert pays_at(limit - 1e-6) and not pays_at(limit + 1e-6)


def test_many_plants_at_once_match_each_alone():
    plants = [random_case(seed)[0] for seed in range(8)]
    plants[0] = replace(plants[0], capacity_factor=np.nan)
    plants[1] = replace(plants[1], capacity_factor=0.0)
    together = Plant(**{key: np.array([vars(p)[key] for p in plants]) for key in vars(plants[0])})
    terms = Terms(years=20, tax=0.3, carry_forward=True, allowances_are_local=True, inflation=0.02)
    schedule, rates = build_schedule(replace(terms, devaluation=0.05)), [0.05, 0.15]
    many = Valuation(together, schedule, np.array(rates)[:, None])
    for measure in ("npv", "break_even_tariff", "break_even_om", "break_even_devaluation"):
        alone = [[getattr(Valuation(p, schedule, r), measure) for p in plants] for r in rates]
        assert getattr(many, measure) == approx(np.array(alone), nan_ok=True)


def test_a_loss_waits_for_a_profit():
    # 900 of capital, written off in year 1, earns 400 a year: losses of 500 and 100 are carried.
    plant = Plant(capacity_factor=0.5, tariff_usd_per_kwh=400 / 4380, capex_usd_per_kw=900)
    terms = Terms(years=4, tax=0.3, depreciation_years=1)

    def tax(**more):
        return Valuation(plant, build_schedule(replace(terms, **more)), 0.1).flows.tax

    assert tax() == approx([0, -150, 120, 120, 120])
    assert tax(carry_forward=True) == approx([0, 0, 0, 90, 120])
    # A naira that halves each year leaves an allowance of 450, and a loss of 25 for year 2.
    halving = {"allowances_are_local": True, "devaluation": 1.0}
    assert tax(carry_forward=True, **halving) == approx([0, 0, 112.5, 120, 120])


def test_each_stream_keeps_its_currency_and_indexation():
    ledger = Ledger(years=2, currency=LOCAL, nominal=True, inflation=0.2, devaluation=0.1)
    yearly = ledger.yearly()
    assert ledger.flows(Stream(100, yearly)) == approx([0, 120, 144])
    assert ledger.flows(Stream(100, yearly, escalation=0.5)) == approx([0, 180, 324])
    assert ledger.flows(Stream(100, yearly, indexed=False)) == approx([0, 100, 100])
    assert ledger.flows(Stream(100, yearly, HARD, indexed=False)) == approx([0, 110, 121])


def test_an_indexed_stream_follows_its_own_currency():
    terms = {"years": 2, "nominal": True, "devaluation": 0.25}
    naira = Ledger(currency=LOCAL, inflation=0.2, foreign_inflation=0.04, **terms)
    dollars = Ledger(currency=HARD, inflation=0.04, foreign_inflation=0.2, **terms)
    yearly = naira.yearly()
    assert naira.flows(Stream(100, yearly, LOCAL)) == approx([0, 120, 144])
    assert naira.flows(Stream(100, yearly, HARD)) == approx([0, 130, 169])
    assert dollars.flows(Stream(100, yearly, LOCAL)) == approx([0, 96, 92.16])
    assert dollars.flows(Stream(100, yearly, HARD)) == approx([0, 104, 108.16])


@pytest.mark.parametrize("currency", [HARD, LOCAL])
@pytest.mark.parametrize("indexed", [True, False])
def test_books_in_either_currency_agree_where_the_naira_keeps_its_real_value(currency, indexed):
    terms = {"years": 12, "devaluation": 1.15 / 1.025 - 1}
    naira = Ledger(currency=LOCAL, inflation=0.15, foreign_inflation=0.025, **terms)
    dollars = Ledger(currency=HARD, inflation=0.025, foreign_inflation=0.15, **terms)
    stream = Stream(100, naira.yearly(), currency, indexed)
    assert naira.present_value(0.1, stream) == approx(dollars.present_value(0.1, stream))


def test_streams_are_worth_the_same_on_either_basis():
    real = Ledger(years=15, inflation=0.25, devaluation=0.1)
    nominal = replace(real, nominal=True)
    streams = [
        Stream(np.array([-900.0, -400]), real.once()),
        Stream(70, real.yearly(), escalation=0.02),
        Stream(50, real.yearly(3, 9), LOCAL, indexed=False),
    ]
    rate = real.nominal_rate(0.04)
    expected = [npf.npv(rate, flows) for flows in nominal.flows(*streams)]
    assert rate == approx(0.3)
    assert real.present_value(0.04, *streams) == approx(expected)
    assert nominal.present_value(rate, *streams) == approx(expected)


@pytest.mark.parametrize("first_year", [0, 1])
def test_a_level_cost_over_a_level_output_is_their_ratio(first_year):
    ledger = Ledger(years=10)
    running = ledger.yearly(first_year)
    assert ledger.levelised(0.2, 100 * running, Stream(100, running)) == approx(1)
