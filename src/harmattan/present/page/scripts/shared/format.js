// Numbers for people. What does not exist is a dash, never 0.

const NUMBER_FORMATS = [0, 1, 2, 3, 4].map(
  (digits) =>
    new Intl.NumberFormat("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }),
);

const known = (write) => (value) => (Number.isFinite(value) ? write(value) : "–");

const fixed = (value, digits = 0) =>
  known((v) =>
    NUMBER_FORMATS[digits]
      .format(v)
      .replace(/^-(?=[0.]*$)/, "")
      .replace("-", "−"),
  )(value);

const amount = known((value) => {
  const size = Math.abs(value);
  return fixed(value, size >= 100 || size === 0 ? 0 : size >= 10 ? 1 : size >= 0.1 ? 2 : 3);
});

const brief = known((value) => {
  const steps = [
    { least: 1e12, divisor: 1e12, suffix: " tn" },
    { least: 1e9, divisor: 1e9, suffix: " bn" },
    { least: 1e6, divisor: 1e6, suffix: " m" },
    { least: 1e4, divisor: 1e3, suffix: "k" },
  ];
  const { divisor = 1, suffix = "" } = steps.find(({ least }) => Math.abs(value) >= least) ?? {};
  return plain(Number((value / divisor).toPrecision(3))) + suffix;
});

const PLAIN_FORMAT = new Intl.NumberFormat("en", { maximumFractionDigits: 4 });
const plain = known((value) => PLAIN_FORMAT.format(value).replace("-", "−"));

const percent = (value, digits = 1) => known((v) => `${fixed(100 * v, digits)}%`)(value);
// Never 0% or 100%: the draws cover only the risks that were modelled. Stored chances have seven
// digits, so the edges allow for the eighth.
const chance = (value) =>
  value > 0.9900001 ? "over 99%" : value < 0.0099999 ? "under 1%" : percent(value, 0);
const ratePercent = (rate) => `${plain(Number((100 * rate).toFixed(4)))}%`;

class Currency {
  constructor(symbol, perUnit) {
    this.symbol = symbol;
    this.perUnit = perUnit;
  }

  signed(value, write) {
    if (!Number.isFinite(value)) return "–";
    const digits = write(Math.abs(value * this.perUnit));
    return (value < 0 && /[1-9]/.test(digits) ? "−" : "") + this.symbol + digits;
  }

  total(value) {
    return this.signed(value, brief);
  }

  perKw(value) {
    return this.signed(value, (v) => (v >= 1e4 ? brief(v) : fixed(v)));
  }

  perKwh(value) {
    return this.signed(value, (v) => fixed(v, this.perUnit > 20 ? 1 : 4));
  }
}

const inWords = (words, joint = "and") =>
  [words.slice(0, -1).join(", "), words.at(-1)].filter(Boolean).join(` ${joint} `);

// As wording/screen.py's `near`.
const nearTown = (town, km, side) =>
  !town ? "" : km < 1.5 ? `at ${town}` : `${fixed(km)} km ${side} of ${town}`;

const capitalised = (word) => word[0].toUpperCase() + word.slice(1);
