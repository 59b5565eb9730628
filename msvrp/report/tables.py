"""A table of text, whose first row is its header, for a terminal, Markdown or a page."""

from html import escape

from msvrp.errors import printable

Table = list[list[str]]


def aligned_table(table: Table) -> str:
    table = [list(map(printable, line)) for line in table]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join(
        "  ".join([line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])])
        for line in table
    )


def markdown_table(table: Table) -> str:
    header, *body = ([escape(cell, False).replace("|", r"\|") for cell in line] for line in table)
    return "\n".join(f"| {' | '.join(line)} |" for line in [header, ["---"] * len(header), *body])


def html_table(table: Table) -> str:
    lines = (
        "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in line)
        for tag, line in zip(["th", *["td"] * (len(table) - 1)], table, strict=True)
    )
    return "<table>\n" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"
