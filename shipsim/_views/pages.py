"""HTML from the package's templates, with all text escaped."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined


def templates_of(package: str) -> Environment:
    """Those in a package's `templates` folder."""
    return Environment(
        loader=PackageLoader(package),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


TEMPLATES = templates_of("shipsim._views")
"""Each is compiled when first asked for."""


def render(name: str, **values: Any) -> str:
    """Fill in a template."""
    return TEMPLATES.get_template(name).render(**values)
