"""Of several plants of one technology, each place gets the one with the lowest LCOE."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from harmattan.core.arrays import Array, Values
from harmattan.survey.assessment import Assessment, Sited
from harmattan.survey.merit_order import Land
from harmattan.survey.peaks import Peaks

_Table = TypeVar("_Table", Land, Peaks)


def cheapest(offers: Sequence[Assessment], rate: float) -> Assessment:
    """Return one assessment in which each place has the offer of lowest LCOE at this rate."""
    first = offers[0]
    if len(offers) == 1:
        return first
    rates = np.array([[rate]])
    lcoe = np.concatenate([offer.value(offer.sited(rates), rates).lcoe for offer in offers])
    choice = np.nan_to_num(lcoe, nan=np.inf).argmin(axis=0)

    def chosen(values: Sequence[Values]) -> Array:
        """From one array for each offer, each place's own offer's values. Places come last."""
        each = np.broadcast_arrays(*values, choice)[:-1]
        return np.asarray(np.take_along_axis(np.array(each), choice[(None,) * each[0].ndim], 0)[0])

    capex = chosen([offer.economics.prices.capex_usd_per_kw for offer in offers])
    options = {
        name: chosen([vars(offer.options)[name] for offer in offers])
        for name in vars(first.options)
    }
    curves = [offer.curve for offer in offers if offer.curve is not None]
    return replace(
        first,
        models=tuple(offer.model for offer in offers),
        choice=choice,
        economics=replace(
            first.economics, prices=replace(first.economics.prices, capex_usd_per_kw=capex)
        ),
        options=Sited(**options),
        curve=chosen_rows(curves, choice) if curves else None,
        details={name: chosen([offer.details[name] for offer in offers]) for name in first.details},
        resource_mean=chosen([offer.resource_mean for offer in offers]),
        resource_adjusted=chosen([offer.resource_adjusted for offer in offers]),
        resource_unit=chosen([offer.resource_unit for offer in offers]),
        note=chosen([offer.note for offer in offers]),
    )


def chosen_rows(tables: Sequence[_Table], choice: Array) -> _Table:
    """Return one table, in order of region, with each region's rows from the plant that it chose.

    `tables` has one table for each plant, and `choice` has the position of each region's plant.
    """
    keep = [choice[table.region] == at for at, table in enumerate(tables)]
    columns = {
        name: np.concatenate(
            [vars(table)[name][rows] for table, rows in zip(tables, keep, strict=True)]
        )
        for name in vars(tables[0])
    }
    order = np.argsort(columns["region"], kind="stable")
    return type(tables[0])(**{name: values[order] for name, values in columns.items()})
