"""An uploaded prior joins the text box, since a browser cannot be handed a file back."""

from typing import Any

from doems import InputError
from doems.networks import PriorFile, embedded
from doems.reading import check_file_size
from doems_site.serving.questions import recall


def joined_prior(typed: str, file: Any, mode: str, *nodes: object) -> str | None:
    """The typed text, and then the file. None if the file is too long to take without `nodes`."""
    try:
        check_file_size(file.size)
    except InputError as error:
        raise InputError(str(error), "prior_file") from None
    file.seek(0)
    text = recall(embedded, PriorFile(file.name, file.read()), mode, *nodes)
    return text and "\n".join(filter(None, [typed.rstrip(), text]))
