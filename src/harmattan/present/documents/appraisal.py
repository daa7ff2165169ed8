"""An appraisal in words, tables and charts."""

from collections.abc import Mapping
from itertools import zip_longest

import numpy as np

from harmattan.finance.discounting import discount_factors
from harmattan.present.documents.document import (
    Chapter,
    Chart,
    Document,
    Table,
    facts,
    number,
    percent,
    share,
)
from harmattan.studies.appraise.results import (
    AppraisalResult,
    AppraisedOption,
    CashFlowResult,
    SweptNpv,
    Worth,
)
from harmattan.studies.appraise.study import DO_NOTHING
from harmattan.studies.local.results import notice_texts


def _returns(measures: Worth) -> str:
    return " or ".join(share(root, 2) for root in measures["irr_roots"]) or "–"


def _measures(measures: Worth) -> dict[str, str]:
    payback = measures["payback_year"]
    return {
        "Present cost": number(measures["pv_cost"], 2),
        "Present benefit": number(measures["pv_benefit"], 2),
        "NPV": number(measures["npv"], 2),
        "Benefit-cost ratio": number(measures["bcr"], 2),
        "IRR": _returns(measures),
        "Pays back in year": "never" if payback is None else str(payback),
    }


def _balances(options: Mapping[str, Worth], rate: float, currency: str) -> Chart:
    balances = [
        np.cumsum(
            (np.array(one["benefits"]) - one["costs"])
            * discount_factors(rate, len(one["costs"]) - 1)
        ).tolist()
        for one in options.values()
    ]
    padded = list(zip(*zip_longest(*balances), strict=True))
    series = dict(zip(options, padded, strict=True))
    return Chart(
        "lines",
        "Cumulative discounted net benefit",
        range(len(padded[0])),
        series,
        "Year",
        currency,
    )


def cash_flow_document(found: CashFlowResult, title: str) -> Document:
    """Return the report of a user's own table of costs and benefits."""
    rate = found["discount_rate"]
    return Document(
        title,
        f"NPV is {number(found['npv'], 2)} at {percent(rate)}",
        "Year 0 is not discounted. The rate is real or nominal as the flows are. NPV is before "
        "tax unless the flows include it.",
        [
            Chapter(
                "Worth", [facts(*_measures(found).items()), _balances({"Balance": found}, rate, "")]
            )
        ],
        notice_texts(found),
    )


def appraisal_document(found: AppraisalResult, title: str) -> Document:
    """Return the report of an appraisal, with its options in order of NPV."""
    options = sorted(found["options"], key=lambda option: option["rank"])
    currency, choice = found["currency"], found["recommended"]
    by_name = {option["name"]: option for option in found["options"]}
    chart = _balances(by_name, found["discount_rate"], currency)
    sections = [Chapter(f"Ranking by NPV, in {currency}", [_ranking(options), chart])]
    sections += [Chapter(option["name"], _option(option)) for option in options]
    if load := found["load"]:
        rows = [
            ("Energy", number(load["daily_wh"], after=" Wh a day")),
            ("Connected load", number(load["connected_w"], after=" W")),
        ]
        sections.append(
            Chapter(
                "Load",
                [facts(*rows, ("Water pump needs", number(load["water_pump_w"], after=" W")))],
            )
        )
    if found["break_even"]:
        lines = [
            [
                b["option"],
                b["key"].rpartition("*.")[2],
                f"{b['now']:,.7g}",
                "none" if b["value"] is None else f"{b['value']:,.7g}",
            ]
            for b in found["break_even"]
        ]
        sections.append(
            Chapter(
                "Break-even values",
                [Table(["Option", "Input", "Now", "Zero NPV at"], lines, (0, 1))],
            )
        )
    sections += [_sweep(sweep, currency) for sweep in found["sweeps"]]
    return Document(
        title or "Appraisal",
        "No option open to you beats doing nothing"
        if choice == DO_NOTHING
        else f"{choice} is the best option open to you",
        f"At {percent(found['discount_rate'])} {found['rate_basis']}, before tax unless a cost "
        f"lists it. {found['timing']}",
        sections,
        notice_texts(found),
    )


def _ranking(options: list[AppraisedOption]) -> Table:
    rows = [
        [
            o["name"],
            number(o["npv"], 2),
            number(o["economic"]["npv"], 2),
            number(o["bcr"], 2),
            _returns(o),
            f"Ruled out: {o['veto']}" if o["veto"] else o["note"],
        ]
        for o in options
    ]
    rows.insert(
        sum(option["npv"] > 0 for option in options), [DO_NOTHING, "0.00", "0.00", "–", "–", ""]
    )
    return Table(["Option", "Financial", "Economic", "BCR", "IRR", "Note"], rows, (0, 5))


def _option(option: AppraisedOption) -> list[str | Table]:
    views = [_measures(view) for view in (option, option["economic"])]
    if option["output_per_year"]:
        for cells, view in zip(views, (option, option["economic"]), strict=True):
            cells[f"Levelised cost per {option['output_unit']}"] = number(view["levelised_cost"], 4)
    words = {
        "willingness_to_pay": "willingness to pay",
        "co2": "CO₂ avoided",
        "fuel_saved": "fuel saved",
        "time_saved": "time",
    }
    valued = ", ".join(
        f"{words[name]} {number(amount, 2)}" for name, amount in option["yearly_benefits"].items()
    )
    about = [
        f"Capital {number(option['capital'], 2)}.",
        f"Benefits a year: {valued}." if valued else "",
        f"Its head and flow give {option['hydro_kw']:.1f} kW." if option["hydro_kw"] else "",
        option["note"],
    ]
    rows = [[label, *(view[label] for view in views)] for label in views[0]]
    return [" ".join(filter(None, about)), Table(["", "Financial", "Economic"], rows)]


def _sweep(sweep: SweptNpv, currency: str) -> Chapter:
    name = sweep["key"].rpartition("*.")[2]
    rows = [[option, *(number(npv, 2) for npv in npvs)] for option, npvs in sweep["npv"].items()]
    return Chapter(
        f"NPV as {name} varies",
        [
            Table(["", *(f"{value:g}" for value in sweep["values"])], rows),
            Chart("lines", "Financial NPV", sweep["values"], sweep["npv"], name, currency),
        ],
    )
