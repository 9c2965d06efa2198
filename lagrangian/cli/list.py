"""`lagrangian list`."""

import inspect
import textwrap

from lagrangian import plugins


def list_command() -> None:
    """List the scenarios and materials that are installed, with their keys."""
    for kind in ("scenarios", "materials"):
        print(kind.capitalize())
        for name in plugins.names(kind):
            offered = plugins.load(kind, name)
            keys = [field.alias or key for key, field in offered.model_fields.items() if key != "model"]
            print(f"  {name}: {(inspect.getdoc(offered) or '').partition(chr(10))[0]}")
            print(textwrap.fill(", ".join(keys), 100, initial_indent=" " * 6, subsequent_indent=" " * 6))
