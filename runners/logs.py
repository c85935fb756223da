"""The log of a command that keeps running."""

import logging


class _WithoutValues(logging.Filter):
    """The application has logged its faults itself, without their text, which may quote a patient's data."""

    def filter(self, record: logging.LogRecord) -> bool:
        return record.exc_info is None


def log_to_stderr() -> None:
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%H:%M:%S", level=logging.ERROR)
    logging.getLogger("slixmpp").setLevel(logging.CRITICAL)
    logging.getLogger("uvicorn.error").addFilter(_WithoutValues())
    logging.getLogger("larrey").setLevel(logging.INFO)
