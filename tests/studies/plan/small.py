"""Small plans, which are quick to find."""

from pathlib import Path

import harmattan

# Two areas that share a border. Niger has hydro, Kogi has gas, and Plateau has good wind.
STATES = ["Kogi", "Niger", "Nasarawa", "Plateau"]


def plan(renewables=0, rates=12, states=STATES, **settings):
    """A plan for a few states. In the name of a setting, `__` stands for a dot."""
    given = {key.replace("__", "."): value for key, value in settings.items()}
    return harmattan.plan(
        renewables=renewables, rates=rates, settings={"regions.select": states, **given}
    )


def written(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def codes(result):
    return {notice.code for notice in result.notices}
