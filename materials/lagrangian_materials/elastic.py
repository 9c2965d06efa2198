"""Linear elasticity."""

from lagrangian.model import HOOKE, Columns, Law, Solid, Start


class Elastic(Solid):
    """Hooke's law in rate form, with constant K and G."""

    model: str = "elastic"

    def law(self) -> Law:
        return HOOKE

    def start(self, start: Start) -> Columns:
        return {"bulk_modulus": self.bulk_modulus, "shear_modulus": self.shear_modulus}
