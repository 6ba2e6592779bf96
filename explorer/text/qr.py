"""A link as a QR code."""

import segno


def code_for(link: str) -> str:
    """An SVG picture, as a data URI."""
    return segno.make_qr(link, error="m").svg_data_uri(border=4, light="#fff", omitsize=True)
