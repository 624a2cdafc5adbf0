"""What a column's title says about it."""

import re
from collections.abc import Collection

from doems.errors import excerpt


def title_pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_UNIT = r"( ?[(\[].*|[ _](s|min|h|hr|hours|d|days))?"
SPECIAL = {
    "time": title_pattern(r"time([ _]?(point|step))?" + _UNIT),
    "experiment": title_pattern(r"experiment([ _]?(id|name|no\.?|number))?"),
    "knockout": title_pattern(r"knock(ed)?[ _-]?outs?"),
    "overexpressed": title_pattern(r"over[ _-]?express(ed|ions?)"),
    "perturbed": title_pattern(r"perturbed"),
}
STEP = title_pattern(
    r"steps?|iter(ation)?|tick|t_?step|time-(point|step)|times|time[ _]?(point|step)s"
)
# Also names of genes and of factors, so these are times only if their cells leave no doubt.
MAYBE_TIME = title_pattern(
    r"(t|tp|days?|h|hours?|hrs?|min(ute)?s?|sec(ond)?s?|weeks?|generation|cycle|zeit|temps|tiempo)"
    + _UNIT
)
_NAMED = r"([ _.]?(id|name|no\.?|number))?"
SAMPLE = title_pattern(r"samples?" + _NAMED)
BLOCK = title_pattern(r"blocks?")
REMARKS = title_pattern(r"notes?|comments?|remarks?")
LABELS = title_pattern(rf"{SAMPLE.pattern}|{REMARKS.pattern}|replicates?|#|unnamed: 0")
UNTITLED = title_pattern(r"|unnamed: \d|level_\d|\.\.\.\d")
REPLICATE = title_pattern(r"(bio(l|logical)?[ _.-]?)?rep(l|licates?|eat)?" + _NAMED)
RUN = title_pattern(
    r"(run|batch|series|trajectory|plate|donor|mouse|animal|patient|subject|culture|clone)"
    rf"{_NAMED}|{REPLICATE.pattern}"
)
# Columns that say in words what was done. Under the first, a node's name means its loss.
LOSS = title_pattern(
    r"genotypes?|strains?|mutants?|mutations?|deletions?|knock[ _-]?downs?|(si|sh|sg|g)rnas?|rnai"
    r"|guides?|inhibitors?"
)
TREATMENT = title_pattern(
    r"treatments?|stimul(us|i|ation)|drugs?|compounds?|ligands?|perturbations?|inhibitors?"
)
CONDITION = title_pattern(
    rf"{LOSS.pattern}|{TREATMENT.pattern}|conditions?|groups?|biological (set name|group)"
)
PERTURBATION = re.compile(r"^(si|sh|sg)[A-Z]|[Δ∆]|-/-|(KO|KD|OE)$|(?i:knock|overexpress)")
# qPCR's cycles, as counted and in any form. One maker writes the t of Ct in Cyrillic.
_CT = r"c(?:[tqpт]|rt|\(t\))"
CYCLES_IN_TEXT = re.compile(
    r"(?<![A-Za-z])(?:d{0,2}|(?i:delta))C[tqTт](?![A-Za-z])|(?i:undetermined)"
)
CYCLES = title_pattern(rf"{_CT}([ _.]?values?)?( ?[(\[].*)?")
ANY_CYCLES = title_pattern(
    r"((mean|avg|average|raw)[ _.]*)?((d|Δ|∆|delta)[ _.]?){0,2}"
    rf"{_CT}([ _.]?(values?|mean))?( ?[(\[].*)?"
)
# Likewise: these count as labels only if no value repeats.
MAYBE_LABELS = title_pattern(r"|id|no\.?|nr\.?|run|row|index|name|label|condition|exp\.?")
NODE_LIST = title_pattern(
    r"(gene|protein|node|symbol|probe|probe[ _]?set|transcript|entrez|feature)s?"
    r"([ _.]?(id|name|symbol))?|id_ref|orf|yorf"
)
NUMBERED_SAMPLE = re.compile(r"(V|X|(?i:s|e|t|exp|sample|time|step|col|rep|gsm|srr|cell))[ _.]?\d+")
_UNITS = title_pattern(r"[-–—]?|[(\[].*[)\]]|units?|a\.u\.")
SUMMARY = title_pattern(r"(grand )?(totals?|sum|mean|average):?")
MIDAS = re.compile(
    r"(TR|DA|DV|ID):(.+?)(?::((?i:Cell[ _]?(?:Line|Type)|Stimul(?:i|us)|Inhibitors?|Cytokines?)))?"
)
# How our own files overrule a guess.
TAGGED = re.compile(
    r"(.+) \[(input|output|treatment|inhibitor|readout|reference|response|block|id|ignore)\]", re.I
)
ID_TITLE = "ID [id]"
PLANNED_RUN = re.compile(r"new\d+")
INVERTED = title_pattern(r"(.+) \[inverted\]")

_OUTPUT = title_pattern(r"(.+?) ?(?:['′’]|[ _.]next|_?[(\[{][tkn] ?\+ ?1[)\]}]|[ _]t ?\+ ?1)")
_INPUT = title_pattern(r"(.+?) ?(?:_?[(\[{][tkn][)\]}]|[ _]t)")
# These mark an input and its output only when a node has both.
_PAIRED = [
    (title_pattern(r"(.+?) ?(?:[(\[]t ?[-−] ?1[)\]]|[ _]t ?- ?1)"), _INPUT),
    (title_pattern(r"(.+)[ _.]before"), title_pattern(r"(.+)[ _.]after")),
]
_MONTH = r"(jan|feb|m[aä]r|mrz|apr|ma[yi]|ju[nl]|aug|sept?|o[ck]t|nov|d[eé][cz])\.?"
_DATE = title_pattern(
    rf"\d\d?(-|\. ?| |/){_MONTH}([- /]\d{{2,4}})?|{_MONTH}[- ]0\d"
    r"|\d{4}-\d\d-\d\d([ T][\d:]+)?|\d\d?[./]\d\d?[./]\d{2,4}|[345]\d{4}"
)


def holds_units(cells: list[str]) -> bool:
    return 2 * sum(bool(_UNITS.fullmatch(cell)) for cell in cells if cell) >= len(cells)


def is_time(title: str) -> bool:
    return any(pattern.fullmatch(title) for pattern in (SPECIAL["time"], STEP, MAYBE_TIME))


def is_key(title: str) -> bool:
    """Whether a column of this title would tell samples apart, rather than measure them."""
    patterns = (*SPECIAL.values(), SAMPLE, RUN, CONDITION)
    return is_time(title) or any(pattern.fullmatch(title) for pattern in patterns)


def is_corner(title: str) -> bool:
    return is_key(title) or bool(NODE_LIST.fullmatch(title) or MAYBE_LABELS.fullmatch(title))


def is_marked_output(title: str) -> bool:
    return not TAGGED.fullmatch(title) and _OUTPUT.fullmatch(title) is not None


def bare_name(title: str) -> str:
    """The title without any mark of its role: A for A', A(t) or DV:A."""
    if match := INVERTED.fullmatch(title):
        title = match[1]
    if match := MIDAS.fullmatch(title):
        return match[2]
    marks = (TAGGED, _OUTPUT, _INPUT, *(pattern for pair in _PAIRED for pattern in pair))
    return next((match[1] for mark in marks if (match := mark.fullmatch(title))), title)


def gene_in(title: str) -> str:
    """Actb, for “Actb Ct” or “Ct (Actb)”."""
    return CYCLES_IN_TEXT.sub("", title).strip(" _.-()[]Δ∆")


def marked_columns(titles: Collection[str]) -> dict[str, tuple[str, str]]:
    """The role and the node of each title that says them."""
    marked: dict[str, tuple[str, str]] = {}
    for earlier, later in _PAIRED:
        inputs, outputs = (_matching(pattern, titles) for pattern in (earlier, later))
        for name in inputs.keys() & outputs.keys():
            marked |= {inputs[name]: ("input", name), outputs[name]: ("output", name)}
    inputs, outputs = _matching(_INPUT, titles), _matching(_OUTPUT, titles)
    paired = inputs.keys() & outputs.keys()
    for name, title in inputs.items():
        if name not in titles and (name in paired or (paired and title.endswith((")", "]")))):
            marked.setdefault(title, ("input", name))
    for title in titles:
        if match := TAGGED.fullmatch(title):
            marked[title] = (match[2].lower(), match[1])
        elif match := _OUTPUT.fullmatch(title):
            marked[title] = ("output", match[1])
    return marked


def _matching(pattern: re.Pattern[str], titles: Collection[str]) -> dict[str, str]:
    return {match[1]: title for title in titles if (match := pattern.fullmatch(title))}


def is_date(name: str) -> bool:
    return _DATE.fullmatch(name) is not None


def date_warning(name: str) -> str:
    return (
        f"{excerpt(name)} looks like a date: spreadsheets turn names such as Oct4 and SEPT2 into "
        "dates. Format the cell as text, and type the name again."
    )
