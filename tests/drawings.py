"""Small drawings in each format, and a short way to import them."""

import json
from xml.sax.saxutils import escape

import ezdxf
import shapely
from shapely import LineString, Point, box

from shipsim._importing.build import import_files
from shipsim._importing.options import parse_options
from shipsim._ship.checks import find_problems
from shipsim._ship.layout import Layout


def imported(*paths, **options):
    """The ship, and the report as text."""
    ship, report, _ = import_files(paths, parse_options(**options), "Test")
    return ship, report.text()


def areas(ship, *kinds):
    return {r.name: round(r.polygon.area, 2) for r in ship.rooms if not kinds or r.kind in kinds}


def faults(ship):
    return [problem.message for problem in find_problems(Layout(ship))]


def small_deck():
    """(layer, shape[, text]): three cabins and a mess on a passage, 16 by 6 m."""
    found = [("Corridor", box(0, 4, 9, 6)), ("Dining", box(9, 0, 16, 6))]
    found += [("Doors", LineString([(9, 4.4), (9, 5.6)])), ("Text", Point(12, 3), "Mess")]
    for n in range(3):
        found.append(("Cabins", box(3 * n, 0, 3 * n + 3, 4)))
        found.append(("Text", Point(3 * n + 1.5, 2), f"10{n + 1}"))
        found.append(("Doors", LineString([(3 * n + 1, 4), (3 * n + 1.8, 4)])))
    return found


SMALL_DECK = {"101": 12, "102": 12, "103": 12, "Mess": 42, "Corridor 1.1": 18}


def _paths(shape):
    return shapely.get_rings(shape) if shape.geom_type == "Polygon" else [shape]


def new_dxf(things=(), units=6):
    document = ezdxf.new(units=units)
    space = document.modelspace()
    for layer, shape, *text in things:
        on = {"layer": layer}
        if text:
            space.add_text(text[0], height=1e-3, dxfattribs=on).set_placement(shape.coords[0])
        elif isinstance(shape, Point):
            space.add_point(shape.coords[0], dxfattribs=on)
        else:
            for path in _paths(shape):
                points = path.coords[:-1] if path.is_closed else path.coords
                space.add_lwpolyline(points, close=path.is_closed, dxfattribs=on)
    return document


def write_dxf(path, things, units=6):
    new_dxf(things, units).saveas(path)
    return path


def svg_of(things):
    groups = {}
    for layer, shape, *text in things:
        x, y = shapely.get_coordinates(shape)[0]
        if text:
            element = f'<text x="{x}" y="{-y}">{escape(text[0])}</text>'
        elif isinstance(shape, Point):
            element = f'<circle cx="{x}" cy="{-y}" r="0.1"/>'
        else:
            runs = (" ".join(f"{x},{-y}" for x, y in path.coords) for path in _paths(shape))
            element = f'<path d="M{" M".join(runs)}"/>'
        groups.setdefault(layer, []).append(element)
    return "".join(f'<g id="{layer}">{"".join(inside)}</g>' for layer, inside in groups.items())


def write_svg(path, body, head="", attributes=""):
    body = body if isinstance(body, str) else svg_of(body)
    path.write_text(
        f'{head}<svg xmlns="http://www.w3.org/2000/svg" {attributes}>{body}</svg>', "utf-8"
    )
    return path


def feature(shape, **properties):
    return {"type": "Feature", "properties": properties, "geometry": shape.__geo_interface__}


def write_geojson(path, features, **members):
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features, **members}))
    return path
