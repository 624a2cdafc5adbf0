"""The fields for what is known beforehand."""

from typing import Any

from django import forms

from doems import Experiments, InputError
from doems.limits import MAX_FILE_BYTES
from doems.networks import PriorFile, embedded
from doems.reading import check_file_size, records_in
from doems_site.rendering.forms import Form, text_field
from doems_site.serving.questions import recall

_MODES = {
    "favoured": "favoured: likelier, if the data agree",
    "required": "required: in every rule",
    "only": "the only edges allowed",
    "forbidden": "forbidden: in no rule",
}


class PriorForm(Form):
    prior = text_field(
        "Edges or a model that you know",
        "One a line: A -> B, A activates B or A inhibits B. A line may begin with required, "
        "favoured, forbidden or only.",
        "Fgf8 inhibits Emx2",
        rows=3,
    )
    prior_file = forms.FileField(
        label="Or upload them",
        help_text="SIF, a download from TRRUST, OmniPath, SIGNOR or STRING, or a model as .bnet or "
        f"SBML-qual; up to {MAX_FILE_BYTES >> 20} MB, which may be gzipped. It adds to the text.",
        required=False,
        widget=forms.FileInput({"accept": ".sif,.csv,.tsv,.txt,.bnet,.sbml,.xml,.gz"}),
    )
    prior_mode = forms.ChoiceField(
        label="Those edges are",
        help_text="Unless their own line says otherwise.",
        choices=list(_MODES.items()),
        required=False,
    )

    def _prior(self, *nodes: object) -> list[str]:
        """As lines, so that no text is taken for the name of a file on the server.

        An upload joins the text box, as a browser cannot be handed a file back. A long one waits
        for `nodes`, which are those of `embedded`.
        """
        data = self.cleaned_data
        if file := data.get("prior_file"):
            text = joined_prior(data["prior"], file, self._prior_mode(), *nodes)
            if text is not None:
                data["prior"], data["prior_file"] = text, None
                self.data = {**self.data, "prior": text}
        return str(data["prior"]).splitlines()

    def _prior_mode(self) -> str:
        return str(self.cleaned_data["prior_mode"] or "favoured")


def joined_prior(typed: str, file: Any, mode: str, *nodes: object) -> str | None:
    try:
        check_file_size(file.size)
    except InputError as error:
        raise InputError(str(error), "prior_file") from None
    file.seek(0)
    text = recall(embedded, PriorFile(file.name, file.read()), mode, *nodes)
    return text and "\n".join(filter(None, [typed.rstrip(), text]))


def nodes_for_prior(experiments: Experiments) -> tuple[object, ...]:
    records = records_in(experiments)
    return records.names, records.outputs, dict(records.inhibitors) if records.steady else {}
