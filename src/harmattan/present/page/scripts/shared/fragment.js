// The view lives in the URL's fragment, so that a link or a reload shows the same thing.

class View {
  // `allowed` holds, by key, a list of choices or a {min, max} range.
  constructor(defaults, allowed, draw) {
    this.defaults = defaults;
    this.allowed = allowed;
    this.draw = draw;
    this.state = this.read();
    window.addEventListener("hashchange", () => this.change(this.read()));
  }

  read() {
    const state = { ...this.defaults };
    for (const [key, text] of new URLSearchParams(location.hash.slice(1))) {
      const rule = this.allowed[key];
      const value = typeof state[key] === "number" ? parseFloat(text) : text;
      const fits = Array.isArray(rule)
        ? rule.includes(value)
        : !rule || (value >= rule.min && value <= rule.max);
      if (Object.hasOwn(state, key) && fits) state[key] = value;
    }
    return state;
  }

  change(changes) {
    Object.assign(this.state, changes);
    this.draw(this.state);
    const changed = Object.entries(this.state).filter(
      ([key, value]) => value !== this.defaults[key],
    );
    const fragment = String(new URLSearchParams(changed)).replace(/%2C|%3B/g, decodeURIComponent);
    try {
      if (fragment !== location.hash.slice(1)) history.replaceState(null, "", `#${fragment}`);
    } catch {
      // A notebook's frame has no address of its own, and Safari limits how often one may change.
    }
  }
}
