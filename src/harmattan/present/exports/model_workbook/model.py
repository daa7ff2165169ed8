"""The model: `finance/` restated in spreadsheet formulas, for a whole plant.

Flows are worked out in money of the day, as in accounts, and then converted to the rate's basis.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from harmattan.finance.returns import PROBE_RATES
from harmattan.present.exports.model_workbook.formulas import Cell, FormulaStep, evaluate

MOST_YEARS = 60
NONE = '"none"'

# fmt: off
WORKINGS = (
    Cell("capacity_kw", "Capacity", "kW", "capacity_mw*1000"),
    Cell("plant_usd", "Plant cost", "$", "capacity_kw*capex_usd_per_kw*capex_factor"),
    Cell("connection_usd", "Connection cost", "$",
         "grid_km*MAX(connection_usd_per_mw_km*capacity_mw,least_connection_usd_per_km)",
         "Distance times the greater of the cost by size and the least cost."),
    Cell("capital_usd", "Capital", "$", "plant_usd+connection_usd", "All spent in year 0."),
    Cell("starting_tariff", "Starting tariff", "per kWh",
         'tariff_factor*IF(tariff_currency="NGN",tariff_ngn_per_kwh,tariff_usd_per_kwh)',
         "In the tariff's currency."),
    Cell("tariff_is_indexed", "Tariff follows inflation", "1 or 0",
         'IF(OR(tariff_follows_inflation="yes",'
         'AND(tariff_follows_inflation="by currency",tariff_currency="USD")),1,0)'),
    Cell("write_off_years", "Write-off period", "years", "MIN(depreciation_years,life_years)",
         "Never longer than the life."),
    Cell("loan_usd", "Loan", "$", "debt_share*capital_usd"),
    Cell("loan_rate", "Loan rate in money of the day", "% a year",
         'IF(basis="nominal",debt_interest,(1+debt_interest)*(1+inflation)-1)'),
    Cell("loan_payment_usd", "Level payment", "$", "PMT(loan_rate,debt_years,0-loan_usd)"),
)


def _tax(of: str, profit: str, note: str) -> tuple[Cell, ...]:
    return (
        Cell(f"{of}_profit", "Profit for tax", "$", profit, note),
        Cell(f"{of}_brought", "Losses brought forward", "$",
             f"last.{of}_carried*IF(year=0,0,book_value/last.book_value)",
             "Last year's, at what the books' money is worth now."),
        Cell(f"{of}_carried", "Losses carried forward", "$",
             f'IF(tax_losses="carry_forward",running*MAX({of}_brought-{of}_profit,0),0)',
             "What this year's profit does not use up."),
        Cell(f"{of}_tax", "Tax", "$",
             f'tax_rate*IF(tax_losses="carry_forward",MAX({of}_profit-{of}_brought,0),{of}_profit)',
             "Negative where a loss is offset.", strong=True),
    )


CASH_FLOW: dict[str, tuple[Cell, ...]] = {
    "Time and money": (
        Cell("running", "Plant runs", "1 or 0", "IF(AND(year>=1,year<=life_years),1,0)"),
        Cell("prices", "Dollar price level", "index", "(1+inflation)^year"),
        Cell("naira_prices", "Naira price level", "index", "(1+naira_inflation)^year"),
        Cell("exchange", "Exchange rate", "₦ per $", "ngn_per_usd*(1+naira_depreciation)^year"),
        Cell("book_value", "Worth of the tax books' money", "index",
             'IF(tax_allowances_in_naira="yes",ngn_per_usd/exchange,1)',
             "In dollars, against year 0."),
    ),
    "Operation, in money of the day": (
        Cell("energy", "Energy sold", "kWh",
             "running*capacity_kw*capacity_factor*8760*(1-degradation)^(year-1)",
             "Capacity × capacity factor × 8,760 h, aged."),
        Cell("tariff", "Tariff, in its own currency", "per kWh",
             "running*starting_tariff*(1+tariff_escalation)^(year-1)"
             '*IF(tariff_is_indexed=1,IF(tariff_currency="NGN",naira_prices,prices),1)',
             "Escalated from year 2; indexed to its own currency's prices from year 0."),
        Cell("sales", "Sales", "$", 'energy*tariff/IF(tariff_currency="NGN",exchange,1)',
             "Naira at the year's exchange rate."),
        Cell("carbon", "Carbon income", "$",
             "energy*grid_emissions_g_per_kwh/1000000*carbon_usd_per_t*prices"),
        Cell("om_level", "O&M price level", "index", "running*prices*(1+om_escalation)^(year-1)"),
        Cell("fixed_om", "Fixed O&M", "$",
             "(capacity_kw*fixed_om_usd_per_kw_year+om_share_of_capex*plant_usd)*om_level"),
        Cell("variable_om", "Variable O&M", "$", "energy*om_usd_per_kwh*om_level"),
        Cell("operating", "Income less O&M", "$", "sales+carbon-fixed_om-variable_om", strong=True),
    ),
    "The project's tax, before financing": (
        Cell("allowance", "Capital allowance", "$",
             "IF(year<=write_off_years,running*capital_usd/write_off_years*book_value,0)",
             "Straight line, never indexed."),
        *_tax("project", "operating-allowance", "Income less O&M and the allowance."),
    ),
    "Loan": (
        Cell("interest", "Interest", "$", "last.owed*loan_rate"),
        Cell("service", "Debt service", "$", "IF(year<=debt_years,running*loan_payment_usd,0)",
             "Interest and principal."),
        Cell("owed", "Owed at the year's end", "$",
             "IF(year=0,loan_usd,IF(year<debt_years,last.owed+interest-service,0))"),
    ),
    "The owner's tax, after interest": _tax("owner", "project_profit-interest", "Less interest."),
    "Debt cover": (
        Cell("cover", "Before tax", "times", 'IF(service>0,operating/service,"–")',
             "Income less O&M, over debt service."),
        Cell("cover_after_tax", "After tax", "times",
             'IF(service>0,(operating-owner_tax)/service,"–")', "Less the owner's tax."),
    ),
    "Cash flow on the discount rate's basis": (
        Cell("to_basis", "From money of the day", "index", 'IF(basis="nominal",1,1/prices)',
             "A real basis takes inflation out."),
        Cell("income", "Income", "$", "(sales+carbon)*to_basis"),
        Cell("om", "O&M", "$", "(fixed_om+variable_om)*to_basis"),
        Cell("tax_paid", "The project's tax", "$", "project_tax*to_basis"),
        Cell("capital", "Capital", "$", "IF(year=0,capital_usd,0)"),
        Cell("net", "Project cash flow", "$", "income-om-tax_paid-capital", strong=True),
        Cell("equity", "Equity cash flow", "$",
             "(operating-owner_tax-service)*to_basis-(1-debt_share)*capital",
             "After the loan and the owner's tax.", strong=True),
    ),
    "Discounting": (
        Cell("factor", "Discount factor", "index", "1/(1+discount_rate)^year"),
        Cell("discounted", "Discounted project cash flow", "$", "net*factor"),
        Cell("balance", "Cumulative", "$", "last.balance+discounted", strong=True),
        Cell("repaid", "Time at which it turns positive", "time",
             'IF(AND(last.balance<0,balance>=0),year-balance/discounted,"–")'),
    ),
}


def irr_search(flows: str, whose: str) -> tuple[Cell, ...]:
    """Return the columns that find where the NPV of a line changes sign."""
    npv = f"{flows}_npv"
    return (
        Cell(npv, f"{whose} NPV", "$, any size", f"first.{flows}+NPV(trial_rate,later.{flows})"),
        Cell(f"{flows}_turns", "Its sign changes", "1 or 0",
             f"IF(trial_rate=first.trial_rate,0,IF(({npv}>0)=(last.{npv}>0),0,1))"),
    )


# A spreadsheet's IRR needs a close guess, and cannot tell whether its answer is the only one.
IRR_SEARCH = (*irr_search("net", "Project"), *irr_search("equity", "Equity"))


def irr_of(flows: str) -> str:
    """Return the formula for the IRR of a line that has an `irr_search`."""
    turns = f"all.{flows}_turns"
    return f"IF(SUM({turns})=1,IRR(all.{flows},SUMPRODUCT({turns},all.trial_rate)),{NONE})"


def lowest(line: str) -> str:
    """Return the formula for the least number in a line."""
    return f"IF(COUNT(all.{line})>0,MIN(all.{line}),{NONE})"


PRESENT_VALUES = (
    Cell("pv_income_usd", "Income", "$", "SUMPRODUCT(all.income,all.factor)"),
    Cell("pv_capital_usd", "Capital", "$", "SUMPRODUCT(all.capital,all.factor)"),
    Cell("pv_om_usd", "O&M", "$", "SUMPRODUCT(all.om,all.factor)"),
    Cell("pv_tax_usd", "Tax", "$", "SUMPRODUCT(all.tax_paid,all.factor)"),
    Cell("pv_energy_kwh", "Energy", "kWh", "SUMPRODUCT(all.energy,all.factor)"),
)
# Each is named as its column in the results of a run.
RESULTS = (
    Cell("npv_usd", "NPV", "$", "pv_income_usd-pv_capital_usd-pv_om_usd-pv_tax_usd",
         "After tax, before financing.", strong=True),
    Cell("npv_usd_per_kw", "NPV per kW", "$/kW", f"IF(capacity_kw>0,npv_usd/capacity_kw,{NONE})"),
    Cell("lcoe_usd_per_kwh", "LCOE", "$/kWh",
         f"IF(pv_energy_kwh>0,(pv_capital_usd+pv_om_usd)/pv_energy_kwh,{NONE})",
         "Present cost over present energy, before tax.", strong=True),
    Cell("irr", "IRR", "% a year", irr_of("net"),
         "None unless exactly one rate gives zero NPV.", strong=True),
    Cell("equity_irr", "Equity IRR", "% a year", f"IF(debt_share>0,{irr_of('equity')},{NONE})",
         "The same of the owner's cash flow, with a loan."),
    Cell("min_debt_cover", "Debt cover before tax", "times", lowest("cover"), "The lowest year."),
    Cell("min_debt_cover_after_tax", "Debt cover after tax", "times", lowest("cover_after_tax"),
         "The lowest year."),
    Cell("bcr", "Benefit-cost ratio", "times",
         f"IF(pv_income_usd<>npv_usd,pv_income_usd/(pv_income_usd-npv_usd),{NONE})",
         "Present income over present cost and tax."),
    Cell("payback_years", "Discounted payback", "time",
         f"IF(final.balance>=0,MAX(all.repaid),{NONE})", "None if the project ends in deficit."),
)
# What the results must be read with, in words that follow the inputs.
READING = (
    'IF(basis="real","Rates and LCOE are real: they leave out inflation.",'
    'IF(inflation=0,"Rates are nominal, but inflation is 0. Set it, or prices will lag the rate.",'
    '"Rates and LCOE are nominal: they include inflation."))',
    'IF(tariff_currency="USD","The tariff is held in dollars.",'
    'IF(tariff_is_indexed*naira_inflation<>0,"The tariff is paid in naira, follows naira '
    'inflation, and moves with the exchange rate. Check that the depreciation matches.",'
    'IF(naira_depreciation=0,"The naira tariff is taken to keep its dollar value. '
    'Set a depreciation: it can reverse the result.",'
    '"The tariff is paid in naira, and moves with the exchange rate.")))',
)
# fmt: on
YEARLY = tuple(line for lines in CASH_FLOW.values() for line in lines)
_LIMITS = (
    "All energy is taken as sold. There is no construction period, salvage or decommissioning.",
    "The plant stays as it was sited and sized, whatever the prices. Notes has the run's warnings.",
)


@dataclass(frozen=True)
class Model:
    """A workbook's formulas, by where they stand, and the `steps` in which they are worked out.

    Every model has the input `life_years`. `reading` holds formulas that give sentences.
    """

    workings: tuple[Cell, ...]
    cash_flow: Mapping[str, tuple[Cell, ...]]
    irr_search: tuple[Cell, ...]
    results: tuple[Cell, ...]
    present_values: tuple[Cell, ...]
    reading: tuple[str, ...]
    limits: tuple[str, ...]
    steps: tuple[FormulaStep, ...]

    def solve(self, inputs: Mapping[str, object]) -> Mapping[str, Any]:
        """Return every value and line of the model, by name."""
        known: dict[str, Any] = {**inputs, "year": list(range(MOST_YEARS + 1))}
        known["trial_rate"] = PROBE_RATES.tolist()
        for step in self.steps:
            if not step.along:
                for cell in step.cells:
                    known[cell.name] = evaluate(cell.formula, known)
                continue
            known |= {line.name: [] for line in step.cells}
            for at in range(len(known[step.along])):
                for line in step.cells:
                    known[line.name].append(evaluate(line.formula, known, at))
        return known


_STEPS = (
    FormulaStep(WORKINGS),
    FormulaStep(YEARLY, "year"),
    FormulaStep(IRR_SEARCH, "trial_rate"),
    FormulaStep((*PRESENT_VALUES, *RESULTS)),
)
PLANT = Model(WORKINGS, CASH_FLOW, IRR_SEARCH, RESULTS, PRESENT_VALUES, READING, _LIMITS, _STEPS)
