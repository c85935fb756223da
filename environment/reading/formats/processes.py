"""Has a binary format read in a process of its own, where a damaged file cannot take all time or memory."""

from typing import Any, Literal

from larrey.environment.reading import limits
from larrey.environment.reading.confinement import ask

_ADVICE = {
    "workbook": "clear stray cells far from the table, or save the sheet as CSV",
    "shapefile": "save the layer as GeoJSON",
    "GeoPackage": "save the one layer by itself",
}


def read_apart(kind: Literal["workbook", "shapefile", "GeoPackage"], content: bytes) -> Any:
    """The answer of the module that is named for the format. Raises ValueError with the cause."""
    try:
        return ask(f"{__package__}.{kind.lower()}_process", content, limits.MOST_PROCESS_SECONDS)
    except TimeoutError:
        raise ValueError(f"the {kind} was not read within {limits.MOST_PROCESS_SECONDS} s, the limit") from None
    except MemoryError:
        most = f"{limits.MOST_PROCESS_MEMORY / 1e9:g} GB"
        raise ValueError(f"the {kind} is damaged, or needs more than {most}, the limit; {_ADVICE[kind]}") from None
