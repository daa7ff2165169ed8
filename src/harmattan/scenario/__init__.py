"""The scenario that studies of regions share: its settings, places, plants and caveats."""
