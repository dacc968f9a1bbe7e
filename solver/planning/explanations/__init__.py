"""Why a box stays ashore, a departure is out of limits, or a stage has no plan."""
