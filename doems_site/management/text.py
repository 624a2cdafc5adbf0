"""Tables for the terminal."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table


def table_text(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    table = Table(box=box.SIMPLE_HEAD)
    for title in header:
        table.add_column(title, overflow="fold")
    for row in rows:
        table.add_row(*map(str, row))
    # Names are users' text: rich must not read them as markup. Wide, so that none is cut.
    console = Console(markup=False, emoji=False, color_system=None, width=2000)
    with console.capture() as captured:
        console.print(table)
    return "\n".join(line.rstrip() for line in captured.get().splitlines()) + "\n"
