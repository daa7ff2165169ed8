"""`studies/village/business/cash_flow.py` restated in spreadsheet formulas, in naira of the day."""

from harmattan.present.exports.model_workbook.formulas import Cell, FormulaStep
from harmattan.present.exports.model_workbook.model import NONE, Model, irr_of, irr_search, lowest

_TRIALS = 9
_TINY = "0.000000001"

# fmt: off
_WORKINGS = (
    Cell("connections", "Connections", "", "homes+businesses+productive"),
    Cell("used_kwh", "Settled use", "kWh",
         "12*(homes*homes_kwh+businesses*businesses_kwh+productive*productive_kwh)", "A year."),
    Cell("daily_kwh", "Load, with losses", "kWh", "used_kwh/365/(1-losses)", "A day."),
    Cell("pv_kw", "PV", "kW", "daily_kwh*pv_per_load"),
    Cell("battery_kwh", "Battery", "kWh", "daily_kwh*battery_per_load"),
    Cell("generator_kw", "Generator", "kW", "daily_kwh*generator_per_load"),
    Cell("battery_usd", "Battery", "$", "battery_kwh*battery_usd_per_kwh"),
    Cell("electronics_usd", "Controllers and inverters", "$",
         "pv_kw*controller_usd_per_kw+daily_kwh*inverter_per_load*inverter_usd_per_kw"),
    Cell("solar_usd", "PV and battery, installed", "$",
         "(pv_kw*module_usd_per_kw+battery_usd+electronics_usd)*(1+installation)"
         "+pv_kw*installation_usd_per_kw+IF(pv_kw>0,other_costs_usd,0)"),
    Cell("generator_usd", "Generator", "$", "generator_kw*generator_usd_per_kw"),
    Cell("network_usd", "Wires, meters and site", "$", "connections*connection_usd+site_usd"),
    Cell("capital_usd", "Capital", "$", "solar_usd+generator_usd+network_usd", strong=True),
    Cell("own_usd", "Capital less the grant", "$",
         "MAX(capital_usd-grant_usd_per_connection*connections,0)",
         "What is borrowed against, and written off for tax."),
    Cell("naira_fall", "Naira depreciation used", "% a year",
         'IF(depreciation_follows_inflation="yes",(1+naira_inflation)/(1+dollar_inflation)-1,'
         "naira_depreciation)"),
    Cell("write_off_years", "Write-off period", "years", "MIN(depreciation_years,life_years)"),
)


def _replaced(item: str, label: str) -> Cell:
    life = f"{item}_life_years"
    needed = f"(0-INT({_TINY}-life_years/{life}))"
    by_now, before = (f"MIN(INT({year}/{life}+{_TINY}),{needed}-1)"
                      for year in ("year", "(year-1)"))
    unused = f'IF(AND(year=life_years,salvage="yes"),{needed}-life_years/{life},0)'
    return Cell(f"new_{item}", label, "₦",
                f"running*({by_now}-{before}-{unused})*{item}_usd*exchange*dollar_prices*rise",
                "Bought as it wears out; unused life comes back.")


def _cash_flow(stages: int) -> dict[str, tuple[Cell, ...]]:
    stage = "+".join(f"IF(year={year},grant_in_year_{year},0)" for year in range(stages))
    return {
        "Time and money": (
            Cell("running", "Mini-grid runs", "1 or 0", "IF(AND(year>=1,year<=life_years),1,0)"),
            Cell("use", "Share of settled use", "index",
                 "running*actual_use"
                 "*(first_year_use+(1-first_year_use)*MIN((year-1)/(settles_in_year-1),1))"),
            Cell("naira_prices", "Naira price level", "index", "(1+naira_inflation)^year"),
            Cell("dollar_prices", "Dollar price level", "index", "(1+dollar_inflation)^year"),
            Cell("rise", "Costs' rise beyond inflation", "index", "(1+price_escalation)^year"),
            Cell("exchange", "Exchange rate", "₦ per $", "ngn_per_usd*(1+naira_fall)^year"),
            Cell("loan_money", "Naira per dollar borrowed", "₦ per $",
                 'IF(debt_currency="USD",exchange,ngn_per_usd)'),
        ),
        "Operation": (
            Cell("energy", "Energy billed", "kWh", "use*used_kwh*(1-unmet_share)"),
            Cell("paid_kwh", "Sales per naira of tariff", "₦",
                 'energy*(1-uncollected)*IF(tariff_follows_inflation="yes",naira_prices,1)',
                 "Less unpaid bills, with any indexing."),
            Cell("sales", "Sales", "₦", "paid_kwh*tariff_ngn_per_kwh", strong=True),
            Cell("fuel", "Diesel", "₦",
                 "use*daily_kwh*fuel_per_load*fuel_ngn_per_l*(1+fuel_escalation)^year"
                 "*dollar_prices*exchange/ngn_per_usd", "It follows use, and the dollar."),
            Cell("upkeep", "Upkeep", "₦",
                 "running*(solar_usd*solar_om+generator_usd*generator_om+network_usd*network_om)"
                 "*exchange*dollar_prices*rise"),
            Cell("staff", "Staff and customer service", "₦",
                 "running*(staff_ngn_per_year+connections*service_ngn_per_connection_year)"
                 "*naira_prices*rise"),
            Cell("running_costs", "Running costs", "₦", "fuel+upkeep+staff", strong=True),
            _replaced("battery", "New batteries"),
            _replaced("electronics", "New electronics"),
            _replaced("generator", "New generator"),
            Cell("replacements", "Replacements", "₦", "new_battery+new_electronics+new_generator",
                 strong=True),
        ),
        "For each dollar of capital that the grant leaves": (
            Cell("repayment", "Loan payment", "$ a dollar",
                 "IF(year<=debt_years,running*PMT(debt_interest,debt_years,0-debt_share),0)"),
            Cell("interest", "Interest in it", "$ a dollar", "last.owed*debt_interest"),
            Cell("owed", "Owed at the year's end", "$ a dollar",
                 "IF(year=0,debt_share,IF(year<debt_years,last.owed+interest-repayment,0))"),
            Cell("deducted", "Interest and write-off", "₦ per $",
                 "interest*loan_money+IF(year<=write_off_years,running*ngn_per_usd/write_off_years,0)",
                 "Straight line in naira, never indexed."),
        ),
        "Tax": (
            Cell("profit", "Profit so far", "₦",
                 "last.profit+sales-running_costs-replacements-own_usd*deducted"),
            Cell("taxed", "Profit taxed so far", "₦", "MAX(last.taxed,profit,0)",
                 "Its highest yet, as losses are carried forward."),
            Cell("tax", "Tax", "₦", "tax_rate*(taxed-last.taxed)", strong=True),
        ),
        "The owner's cash flow": (
            Cell("capital", "Capital", "₦", "IF(year=0,capital_usd*ngn_per_usd,0)"),
            Cell("grant_paid", "Grant per dollar a connection", "₦",
                 f"connections*exchange*({stage})"),
            Cell("grant", "Grant", "₦", "grant_paid*grant_usd_per_connection"),
            Cell("loan", "Loan", "₦", "IF(year=0,own_usd*debt_share*ngn_per_usd,0)"),
            Cell("debt_service", "Debt service", "₦", "own_usd*repayment*loan_money"),
            Cell("owner", "Left for the owner", "₦",
                 "sales+grant+loan-capital-running_costs-replacements-debt_service-tax",
                 strong=True),
            Cell("own_money", "Naira per dollar invested", "₦ per $",
                 'IF(equity_currency="USD",exchange,ngn_per_usd)'),
            Cell("equity", "In the owner's currency", "$", "owner/own_money",
                 "Naira are shown at year 0's exchange rate.", strong=True),
            Cell("factor", "Dollars today a connection, per naira", "tiny",
                 "1/own_money/(1+equity_return)^year/connections"),
            Cell("gain", "Gains", "₦", "MAX(owner,0)", "For the modified IRR, with the next."),
            Cell("outlay", "Outlays", "₦", "MAX(0-owner,0)"),
            Cell("cover", "Debt cover", "times",
                 'IF(debt_service>0,(sales-running_costs)/debt_service,"–")'),
        ),
    }


def _trial(unknown: str, number: int) -> tuple[Cell, tuple[Cell, ...]]:
    """Return one step of the secant method: a trial tariff or grant, and the NPV that it gives."""
    name, last, before = (f"{unknown}_trial_{number - back}" for back in range(3))
    npv, npv_before = f"SUM(all.{last}_npv)", f"SUM(all.{before}_npv)"
    secant = (f"IF(ABS({npv}-{npv_before})>{_TINY},"
              f"{last}-{npv}*({last}-{before})/({npv}-{npv_before}),{last})")
    tariff = name if unknown == "tariff" else "tariff_ngn_per_kwh"
    grant = name if unknown == "grant" else "grant_usd_per_connection"
    own = f"MAX(capital_usd-{grant}*connections,0)"
    margin = f"{tariff}*paid_kwh-running_costs-replacements"
    formula = {1: "0", 2: "500"}.get(number, secant)
    return Cell(name, f"Trial {unknown} {number}", "", formula), (
        Cell(f"{name}_profit", f"Trial {number}: profit so far", "₦",
             f"last.{name}_profit+{margin}-{own}*deducted"),
        Cell(f"{name}_taxed", "Taxed so far", "₦", f"MAX(last.{name}_taxed,{name}_profit,0)"),
        Cell(f"{name}_npv", "The owner's NPV", "$ a connection",
             f"factor*({margin}-tax_rate*({name}_taxed-last.{name}_taxed)-capital+{grant}*grant_paid"
             f"+{own}*(IF(year=0,debt_share*ngn_per_usd,0)-repayment*loan_money))"),
    )


def _needed(unknown: str) -> str:
    last = f"{unknown}_trial_{_TRIALS}"
    return f'IF(ABS(SUM(all.{last}_npv))<0.001,MAX({last},0),"not found")'


_MODIFIED_IRR = (
    "IF(SUM(all.turns_above_zero)>0,(1+equity_return)*(SUMPRODUCT(all.gain,all.factor)"
    f"/SUMPRODUCT(all.outlay,all.factor))^(1/life_years)-1,{NONE})"
)
_ABOVE_ZERO = Cell("turns_above_zero", "At a positive rate", "1 or 0",
                   f"IF(trial_rate>{_TINY},equity_turns,0)")
# Each is named as its key in `--json`.
RESULTS = (
    Cell("grant_needed_usd_per_connection", "Grant needed", "$ a connection", _needed("grant"),
         "At the given tariff.", strong=True),
    Cell("tariff_needed_ngn_per_kwh", "Tariff needed", "₦/kWh", _needed("tariff"),
         "At the given grant.", strong=True),
    Cell("equity_irr", "Equity IRR", "% a year",
         f"IF(AND(first.equity<0,SUM(all.equity_turns)=1),{irr_of('equity')},{_MODIFIED_IRR})",
         "The modified IRR, if several rates give zero NPV.", strong=True),
    Cell("equity_npv_usd_per_connection", "Equity NPV", "$ a connection",
         "SUMPRODUCT(all.owner,all.factor)", "At the hurdle, after tax."),
    Cell("capex_usd_per_connection", "Capital", "$ a connection", "capital_usd/connections"),
    Cell("min_debt_cover", "Debt cover", "times", lowest("cover"),
         "Sales less running costs, in the lowest year."),
    Cell("monthly_bill_ngn", "A home's monthly bill", "₦",
         f"IF(homes>0,homes_kwh*actual_use*tariff_ngn_per_kwh,{NONE})"),
)
_READING = (
    'IF(IF(tariff_follows_inflation="yes",naira_inflation,0)>=naira_fall,'
    '"The tariff is taken to keep its dollar value, or better. A weaker naira can reverse this.",'
    '"The tariff loses dollar value each year.")',
)
# fmt: on
_LIMITS = (
    "Use per customer is the least known input. The plant is sized for the use that you type.",
    "To keep the plant and sell less, lower 'Actual use'.",
    "The plant keeps the run's mix of PV, battery and diesel, whatever the prices.",
)


def business_model(stages: int) -> Model:
    """Return the model of a case whose grant is paid in that many yearly stages."""
    workings, cash_flow = list(_WORKINGS), _cash_flow(stages)
    lines = tuple(line for part in cash_flow.values() for line in part)
    steps = [FormulaStep(_WORKINGS), FormulaStep(lines, "year")]
    for unknown in ("grant", "tariff"):
        heading = f"Search for the {unknown} needed (its trial values are on Inputs)"
        for number in range(1, _TRIALS + 1):
            value, lines = _trial(unknown, number)
            workings.append(value)
            cash_flow[heading] = cash_flow.get(heading, ()) + lines
            steps += [FormulaStep((value,)), FormulaStep(lines, "year")]
    search = (*irr_search("equity", "Equity"), _ABOVE_ZERO)
    steps += [FormulaStep(search, "trial_rate"), FormulaStep(RESULTS)]
    return Model(tuple(workings), cash_flow, search, RESULTS, (), _READING, _LIMITS, tuple(steps))
