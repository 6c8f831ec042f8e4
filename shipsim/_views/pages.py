"""HTML from the package's templates, with all text escaped."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template


def templates_of(package: str) -> Environment:
    """Those in a package's `templates` folder."""
    return Environment(
        loader=PackageLoader(package),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


_TEMPLATES = templates_of("shipsim._views")


def template(name: str) -> Template:
    """A template, which is compiled when first asked for."""
    return _TEMPLATES.get_template(name)


def render(name: str, **values: Any) -> str:
    """Fill in a template."""
    return template(name).render(**values)
