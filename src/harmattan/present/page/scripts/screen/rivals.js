// Wind against solar, and both against new gas. Mirrors studies/screen/wind_lead.py and gas_power.py.

function gasCost({ cost, indexed_kwh: output, price_level: prices }, rate) {
  const real = presentValue(cost, rate) / presentValue(output, rate);
  return (real * presentValue(prices, rate)) / presentValue(prices.map(Math.sign), rate);
}

function gasSentence(rate, money) {
  if (!DATA.gas.length) return "";
  const costs = DATA.gas.map((one) => `${money.perKwh(gasCost(one, rate))}/kWh at ${one.price}`);
  return `At ${ratePercent(rate)}, new gas power costs ${inWords(costs)}, from ${DATA.gas_terms}.`;
}

// Empty unless wind needs a lower tariff than solar at this place.
function windLeadSentence(place, view, money) {
  const [wind, solar] = ["wind", "solar"].map(
    (name) => outcomes(view.level, name, view, [place])[0].value,
  );
  const tariff = wind.breakEvenTariff;
  if (!(tariff < solar.breakEvenTariff)) return "";
  const { plant, schedule, pv, rate } = solar;
  const reversing = new Valuation({ ...plant, tariff }, schedule, pv, rate).breakEvenCapex;
  return reversing >= 0
    ? `Wind beats solar here. That reverses if solar costs under ${money.perKw(reversing)}/kW, against ${money.perKw(plant.capex)} now.`
    : "Wind beats solar here, and would even if the solar plant were free.";
}
