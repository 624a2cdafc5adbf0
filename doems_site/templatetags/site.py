"""Filters and tags that every template can use."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

from django import template
from django.core.paginator import Page
from django.forms import BoundField
from django.template.context import RequestContext
from django.template.loader import render_to_string
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

from doems.algebra import Point, default_names, point_text
from doems.wording import count_of, figure, percent
from doems_site.guide import STAGES, Stage
from doems_site.rendering import links, typesetting
from doems_site.workbench.examples import example_text

register = template.Library()
register.filter("math", typesetting.typeset)
register.filter("folded", typesetting.folded)
register.filter("spaced", typesetting.spaced)
register.filter("count_of", count_of)
register.filter("point", point_text)
register.filter("figure", figure)
register.filter("percent", percent)
register.simple_tag(typesetting.marked, name="marked")
register.simple_tag(links.glossary_mark, name="what")
register.simple_tag(links.link, name="link")
register.simple_tag(links.dataset_link, name="dataset_link")
register.simple_tag(typesetting.space, name="space")

_LONG_LABEL = 28


@register.filter
def short_label(label: str) -> str:
    return label if len(label) <= _LONG_LABEL else f"{label[:16]}…{label[-6:]}"


@register.filter
def raised(sentence: str) -> SafeString:
    """With its exponents raised. Copied, they still read as they are typed."""
    html = re.sub(r"\^([0-9]+)", r'<span class="unseen">^</span><sup>\1</sup>', escape(sentence))
    return mark_safe(html)


@register.filter
def equated(chain: str) -> SafeString:
    """Each side of its equals signs in a box, so that a line breaks between them."""
    return mark_safe(" = ".join(f"<span>{raised(side)}</span>" for side in chain.split(" = ")))


@register.filter
def node_name(name: str) -> str:
    return typesetting.typeset(name) if name in default_names(32) else name


@register.filter
def are_own_names(names: Sequence[str]) -> bool:
    return bool(links.names_parameter(names))


@register.filter
def upright(names: Sequence[str]) -> str:
    """The class that turns column headings on end, where they would not fit side by side."""
    return " upright" if len(names) > 5 and max(map(len, names)) > 3 else ""


@register.simple_tag(takes_context=True)
def nav_link(context: RequestContext, route: str, text: str) -> SafeString:
    address = links.link(route)
    here = getattr(context.get("request"), "path", None) == address
    current = mark_safe(' aria-current="page"') if here else ""
    return format_html('<a href="{}"{}>{}</a>', address, current, text)


@register.simple_tag
def stages() -> tuple[Stage, ...]:
    return STAGES


@register.simple_tag
@cache
def menu(here: str | None) -> str:
    """The site's menu, as it looks on the page whose route is called `here`."""
    marked = [(stage, here in [page.route for page in stage.destinations]) for stage in STAGES]
    return render_to_string("parts/menu.html", {"stages": marked, "here": here})


_plain_fields: dict[tuple[type, str, str, str], str] = {}


@register.simple_tag
def field(bound: BoundField, width: str = "") -> str:
    """A field with its label, help and errors. Blank ones and small numbers are rendered once."""
    value = "" if bound.value() is None else str(bound.value())
    key = (type(bound.form), bound.name, width, value)
    plain = not bound.errors and re.fullmatch("[0-9]{0,2}", value)
    if plain and key in _plain_fields:
        return _plain_fields[key]
    html = render_to_string("parts/field.html", {"field": bound, "width": width})
    if plain:
        _plain_fields[key] = html
    return html


register.filter(example_text)


@register.simple_tag
@cache
def term(anchor: str, text: str) -> SafeString:
    """A word that links to its entry in the glossary."""
    return format_html('<a class="term" href="{}#{}">{}</a>', links.link("glossary"), anchor, text)


@register.simple_tag
def levels(point: Point, p: int) -> SafeString:
    """Table cells, shaded from off to the highest level."""
    cells = (f'<td class="level {typesetting.shade(x, p - 1)}">{x:d}</td>' for x in point)
    return mark_safe("".join(cells))


@register.inclusion_tag("parts/sheet.html")
def sheet(
    points: Iterable[Point], p: int, names: Sequence[str], done: Sequence[Point] = ()
) -> dict[str, Any]:
    return {"points": points, "p": p, "names": names, "done": set(done)}


def _varying(context: RequestContext, parameter: str) -> Callable[[object], str]:
    """Links keep `state`, a page's input, or else the query string."""
    return links.varying(context.get("state") or context.request.GET, parameter)


@register.simple_tag(takes_context=True)
def here_with(context: RequestContext, parameter: str, value: object) -> str:
    """This page's address, with one parameter changed."""
    return _varying(context, parameter)(value)


@register.inclusion_tag("parts/pager.html", takes_context=True)
def pager(
    context: RequestContext, page: Page[Any], parameter: str, anchor: str, noun: str = ""
) -> dict[str, Any]:
    """Links to other pages. `noun` tells apart two pagers of one section."""
    query = _varying(context, parameter)

    def address(number: object) -> str:
        return f"{query(number)}#{anchor}"

    numbers = page.paginator.get_elided_page_range(page.number, on_each_side=1, on_ends=1)
    return {
        "page": page,
        "anchor": anchor,
        "noun": noun,
        "links": [(n, address(n) if isinstance(n, int) else "") for n in numbers],
        "previous": page.has_previous() and address(page.number - 1),
        "next": page.has_next() and address(page.number + 1),
    }
