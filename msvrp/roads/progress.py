"""How far slow work on roads has come. The command line turns these records into a bar."""

import logging

logger = logging.getLogger(__name__)


def report(task: str, share: float) -> None:
    """A share of 1 ends the task."""
    logger.debug("%s: %.0f%%", task, 100 * share, extra={"task": task, "share": share})
