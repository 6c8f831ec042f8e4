"""HTML from the package's templates, with all text escaped."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

_TEMPLATES = Environment(
    loader=PackageLoader("shipsim._views"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def template(name: str) -> Template:
    """A template, which is compiled when first asked for."""
    return _TEMPLATES.get_template(name)


def render(name: str, **values: Any) -> str:
    """Fill in a template."""
    return template(name).render(**values)
