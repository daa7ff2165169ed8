"""maps/lcoe-ranking.png: places ranked by their cost of energy."""

import numpy as np
from matplotlib.figure import Figure

from harmattan.present.documents.document import percent
from harmattan.present.figures.screen_parts import add_heading, by_place, shown_rates
from harmattan.present.style import palette
from harmattan.present.wording import rivals
from harmattan.present.wording import screen as wording
from harmattan.studies.screen.gas_power import gas_power
from harmattan.studies.screen.study import ScreenRun
from harmattan.technology.registry import technology_named

_MOST_RANKED = 40


def lcoe_ranking(run: ScreenRun) -> Figure:
    """A figure with a panel for each technology, and lines for the tariff and for new gas."""
    finance, places = run.scenario.finance, len(run.places)
    rates, count, tariff = shown_rates(finance), min(places, _MOST_RANKED), finance.scaled_tariff
    middle, ranked_at = rates.tolist().index(finance.middle_rate), percent(finance.middle_rate)
    all_names = run.places["region"].replace("Federal Capital Territory", "FCT").str.slice(0, 18)
    gas = [
        (rivals.gas_label(one), one.lcoe_usd_per_kwh(finance.middle_rate))
        for one in gas_power(finance, run.places)
    ]
    width, height = 0.2 + 4.9 * len(wording.SHOWN_ORDER), 2.3 + 0.17 * max(count, 6)
    figure = Figure(figsize=(width, height))
    cut = f": the cheapest {count} of {places}" if count < places else ""
    add_heading(figure, f"Cost of energy, {run.noun} ranked at {ranked_at}{cut}", run)
    gas_lines = []
    for col, technology in enumerate(wording.SHOWN_ORDER):
        costs = by_place(run, technology, rates, "lcoe_usd_per_kwh")
        order = np.argsort(costs[middle])[: min(count, int(np.isfinite(costs[middle]).sum()))]
        names, costs = all_names.iloc[order].tolist(), costs[:, order]
        colour = technology_named(technology).colour
        left, rows = 1.35 + 4.9 * col, np.arange(len(names))
        axes = figure.add_axes((left / width, 1.2 / height, 3.5 / width, 1 - 2.3 / height))
        right = 1.08 * max(
            tariff,
            min(costs.max(initial=0), 3 * np.median(costs) if costs.size else 0),
            0.01,
            *(cost for _, cost in gas),
        )
        axes.hlines(
            rows, costs.min(axis=0), costs.max(axis=0), color="#c5cbd1", linewidth=1.2, zorder=1
        )
        for at, (rate, cost) in enumerate(zip(rates, costs, strict=True)):
            marker, face, size = ("o", colour, 5) if at == middle else ("sD^v"[at], "white", 3.5)
            axes.plot(
                cost, rows, marker, mfc=face, mec=colour, markersize=size, label=percent(rate)
            )
        axes.axvline(
            tariff, color=palette.INK, linestyle="--", linewidth=1, label="Starting tariff"
        )
        for row, (name, cost) in enumerate(zip(names, costs[middle], strict=True)):
            axes.text(-0.015 * right, row, name, ha="right", va="center", size=8)
            if cost > right:
                axes.text(
                    right,
                    row,
                    f"{cost:.2f} →",
                    ha="right",
                    va="center",
                    size=7,
                    backgroundcolor="white",
                )
        axes.set(
            xlim=(0, right),
            ylim=(max(len(names), 1) - 0.4, -0.7),
            yticks=[],
            xlabel="LCOE, $/kWh",
            title=technology.capitalize(),
        )
        axes.grid(axis="x")
        axes.legend(
            loc="upper center",
            bbox_to_anchor=(0.5, -0.42 / (height - 2.3)),
            ncols=5,
            handletextpad=0.3,
            columnspacing=1,
        )
        gas_lines = [
            axes.axvline(cost, color=palette.SOFT, linestyle=style, linewidth=1, zorder=0)
            for (_, cost), style in zip(gas, (":", "-."), strict=False)
        ]
    if gas:
        labels = [f"{label}: ${cost:.3f}" for label, cost in gas]
        anchor = (0.5, 0.17 / height)
        figure.legend(gas_lines, labels, loc="lower center", bbox_to_anchor=anchor, ncols=len(gas))
        note = f"New gas is {rivals.GAS_TERMS}, valued at {ranked_at}."
        figure.text(0.5, 0.08 / height, note, ha="center", size=8, color=palette.SOFT)
    return figure
