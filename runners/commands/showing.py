"""How a command that has a report reads, works and shows its result."""

from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from larrey.environment.world import World
    from larrey.runners.report.pages import Result


def show_result(
    load: Callable[[], "World"],
    work: Callable[["World", Callable[[str], None]], "Result"],
    json: bool,
    report: Path | None,
) -> None:
    from larrey.runners.console import console, printable, progress_display, warn
    from larrey.runners.output import replacing
    from larrey.runners.report.pages import print_result, render_page

    # The report is opened first, so that a bad path is refused before long work and not after.
    with replacing(report) if report else nullcontext() as page, progress_display() as show:
        show("reading")
        world = load()
        show("working")
        result = work(world, show)
        if page:
            page.write(render_page(world, result))
    if json:
        print(result.model_dump_json(indent=2, ensure_ascii=True))
        warn(result.warnings)
    else:
        print_result(world, result)
    if report:
        console(stderr=json).print(f"Report: {printable(str(report))}", soft_wrap=True)
