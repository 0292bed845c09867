"""Markdown tables, printed a row at a time."""


def heading(title, *columns):
    print(f"\n### {title}\n")
    row(*columns)
    print("|---" * len(columns) + "|")


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def cost(found):
    return f"{found.seconds:.2f} s, {found.megabytes:,.0f} MB"
