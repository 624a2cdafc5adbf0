"""The parameters that choose a page of a long answer."""

from django import forms

from doems_site.rendering.forms import Form

MOST_ROWS = 1000


class PagingForm(Form):
    offset = forms.IntegerField(
        help_text="How many items to skip.", required=False, min_value=0, max_value=10**15
    )
    limit = forms.IntegerField(
        help_text="How many items to give. Very large items come fewer at a time.",
        required=False,
        min_value=1,
        max_value=MOST_ROWS,
    )

    def window(self, usual: int, most: int = MOST_ROWS) -> tuple[int, int]:
        return self.cleaned_data["offset"] or 0, min(self.cleaned_data["limit"] or usual, most)


class SortingForm(PagingForm):
    sort = forms.CharField(help_text="A column's name; a minus sign reverses it.", required=False)


class StampedPagingForm(PagingForm):
    stamp = forms.CharField(
        help_text="A partial answer has a `stamp`. Send it with each further page, to get a page "
        "of the same answer, or status 400 if that is no longer kept.",
        required=False,
    )
