"""What is doubtful in an analysis before it runs."""

from lagrangian.model import Earthquake, Model


def advice(model: Model, earthquake: Earthquake | None) -> list[str]:
    """One sentence for each doubt."""
    if earthquake is not None and earthquake.motion is not None and earthquake.motion.synthetic:
        return ["the motion is synthetic: this run is a demonstration, not a prediction"]
    return []
