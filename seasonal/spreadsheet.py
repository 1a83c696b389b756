"""Users' text in files that a spreadsheet will open."""


def as_text(text: str) -> str:
    """`text` for a CSV cell, with an apostrophe before it if a spreadsheet would otherwise run it as a formula."""
    is_formula = text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if is_formula else text
