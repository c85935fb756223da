"""The readers' and solvers' messages for people who have a page or a request before them, and no command line."""

import re

_REWORDED = [
    (re.compile(pattern), words)
    for pattern, words in (
        (r"(name (?:it|them)) with --column(?: FIELD=HEADER)?", r"\1 under the columns that were misread"),
        (r"give --column (\w+)=HEADER", r"name that column as the field '\1'"),
        (r"(?:give )?--column (\w+)= ", r"name the field '\1' with no column "),
        (r"^--column (.*?)=(.*?)(?=: |$)", r"the column '\2' as the field '\1'"),
        (r"see larrey import --take", "change how its values are taken, or edit the hospital"),
        (r"give --set ", "give the setting "),
        (r"with --crs, as in --crs ", "as the coordinate system, as in "),
        (r"with --surge", "with a setting such as surge=0.1"),
        (r"--stock RESOURCE=UNITS gives them one", "edit each to give it one"),
        (r"; --ontology can add it", "; only an incident that the server was started with can extend the ontology"),
        (r"a table goes in --patients(?:, --vehicles or --hospitals)?", "open an incident, and load a table into it"),
        (r"give them in --hospitals and this in --beds", "load them first"),
        (r"give --region, --road or --calls", "give a region"),
        (r" \(--seconds\)", ""),
        (r"^--region\b", "region"),
        (r"^--add\b", "more units"),
        (r"^--new-depots\b", "new depots"),
    )
]


def without_flags(message: str) -> str:
    """Line by line, since a refusal has a line for each problem."""
    lines = message.split("\n")
    for pattern, words in _REWORDED:
        lines = [pattern.sub(words, line) if "--" in line else line for line in lines]
    return "\n".join(lines)
