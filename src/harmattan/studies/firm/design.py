"""One place's least-cost systems, on the land that they take."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from harmattan.core.arrays import Array, Values, ratio
from harmattan.finance.discounting import present_value
from harmattan.finance.ledger import Stream
from harmattan.hourly.battery import Battery
from harmattan.hourly.costs import Costs, ledger_of
from harmattan.hourly.offer import Offer
from harmattan.hourly.profiles import Profiles
from harmattan.hourly.sizing import Designs, Trials, least_cost, least_cost_that_fits
from harmattan.nigeria.battery_settings import Storage
from harmattan.nigeria.finance_settings import Finance
from harmattan.studies.firm.ageing import Ageing
from harmattan.studies.firm.shortfall import Shortfall, shortfall_of

_MOST_SEARCHES = 3
_SETTLED = 0.02  # the search is not repeated if no price moved by this share


@dataclass(frozen=True)
class System:
    """What one place could build, and the hours that it would face."""

    profiles: Profiles
    offers: Mapping[str, Offer]  # in the order of the profiles
    storage: Storage
    finance: Finance

    @property
    def battery(self) -> Battery:
        return Battery(self.storage.round_trip, self.storage.hours)

    @cached_property
    def battery_costs(self) -> Costs:
        schedule = next(iter(self.offers.values())).economics.schedule
        return Costs.of_battery(self.storage, self.finance, schedule)

    @cached_property
    def _trials(self) -> Trials:
        return Trials(self.profiles, self.battery)

    @cached_property
    def ageing(self) -> Ageing:
        outputs = [offer.economics.schedule.energy for offer in self.offers.values()]
        return Ageing.of(outputs, self.storage)

    @property
    def most_output(self) -> Array:
        """The largest output of each generator that the land allows."""
        return np.array([offer.plot.most_output for offer in self.offers.values()])

    def least_cost(self, rates: Array, shares: Array, backup_usd_per_kwh: Values = 0.0) -> Designs:
        """Return the cheapest design for each pair of a discount rate and a share of the load.

        The search needs one price for each generator, but a larger plant takes poorer land. So it
        is repeated with the price of the last land taken, until that price settles. Without a
        backup, a place that is short of land is sized for the part of its load that fits.
        """
        offers, ledger = list(self.offers.values()), ledger_of(self.finance)
        backup = ledger.present_value(rates, Stream(1000 * backup_usd_per_kwh, ledger.yearly()))
        most = self.most_output

        def unit_costs(outputs: Array) -> Array:
            each = (o.marginal_cost(size, rates) for o, size in zip(offers, outputs, strict=True))
            return np.column_stack([*each, self.battery_costs.present(rates)])

        # The first guess at each size: that generator alone makes as much energy as the load uses.
        alone = self.profiles.load.mean() / np.array([offer.capacity_factor for offer in offers])
        costs = unit_costs(np.minimum(alone, most)[:, None] * np.ones(len(rates)))
        search = least_cost if np.any(backup_usd_per_kwh) else least_cost_that_fits
        for _ in range(_MOST_SEARCHES):
            found = search(
                self.profiles,
                self.battery,
                costs,
                shares,
                backup_cost=backup,
                most=most,
                trials=self._trials,
            )
            now = unit_costs(np.nan_to_num(found.sizes[:, :-1].T))
            if (np.abs(now / costs - 1) < _SETTLED).all():
                break
            costs = (costs + now) / 2
        return found

    def costs(self, designs: Designs) -> tuple[dict[str, Array], Costs]:
        """Return each generator's MW by name, and the yearly costs of each whole design."""
        *outputs, stored = designs.sizes.T
        built = {
            name: offer.built(output)
            for (name, offer), output in zip(self.offers.items(), outputs, strict=True)
        }
        mw = {name: size for name, (size, _) in built.items()}
        return mw, Costs.total([*built.values(), (stored, self.battery_costs)])

    @property
    def load_kwh(self) -> Array:
        """The whole load in each of years 0..N."""
        yearly = 1000 * self.profiles.energy / self.profiles.years
        return np.asarray(yearly * ledger_of(self.finance).yearly())

    def shortfall(self, designs: Designs) -> Shortfall:
        """Return how often and how far each design falls short of its load."""
        return shortfall_of(self.profiles, self.battery, self.ageing, designs)

    def served_kwh(self, designs: Designs, shortfall: Shortfall) -> Array:
        """Return the energy that each design serves as it ages, shaped (designs, years 0..N)."""
        shares = np.pad(shortfall.served_share, ((0, 0), (1, 0)), "edge")
        return np.asarray(self.load_kwh * designs.load_share[:, None] * shares)

    def lcoe(self, designs: Designs, rates: Array) -> Array:
        """Return each design's cost per kWh served, in dollars before tax."""
        served = self.served_kwh(designs, self.shortfall(designs))
        return ratio(self.costs(designs)[1].present(rates), present_value(served, rates))
