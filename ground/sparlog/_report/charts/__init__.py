"""The plots of reports and pages, drawn without matplotlib, which would double a report's time.

A `model.Chart` says what to show. `layout` turns it into shapes, which `svg` writes for a page and
`canvas.save_plot` paints into a file.
"""
