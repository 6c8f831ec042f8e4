"""From CAD drawings, SVG artwork and GIS files to a ship."""
