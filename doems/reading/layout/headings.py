"""What a column's title says about it. This is the only place that knows such words."""

import re
from collections.abc import Collection
from enum import Flag, auto
from functools import lru_cache

from doems.errors import excerpt


def title_pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


class Meaning(Flag):
    """A title may have several, as “run” has, or none, as a node's name has."""

    TIME = auto()
    STEP = auto()
    # Words such as “day” and “T” name factors and genes too, so their cells must show times.
    TIME_UNIT = auto()
    EXPERIMENT = auto()
    KNOCKOUT = auto()
    OVEREXPRESSED = auto()
    PERTURBED = auto()
    SAMPLE = auto()
    REPLICATE = auto()
    RUN = auto()
    BLOCK = auto()
    # Under a title such as “strain”, a node's bare name means that the node was lost.
    LOSS = auto()
    TREATMENT = auto()
    GROUP = auto()
    REMARK = auto()
    ROW_NUMBER = auto()
    # A first column with such a title holds labels, provided that no cell repeats.
    INDEX = auto()
    UNTITLED = auto()
    NODES = auto()

    ANY_TIME = TIME | STEP | TIME_UNIT
    HOLD = KNOCKOUT | OVEREXPRESSED | PERTURBED
    CONDITION = LOSS | TREATMENT | GROUP
    LABEL = SAMPLE | REMARK | ROW_NUMBER
    # A key tells samples apart, and measures nothing.
    KEY = ANY_TIME | EXPERIMENT | HOLD | SAMPLE | REPLICATE | RUN | CONDITION
    CORNER = KEY | NODES | INDEX


_UNIT = r"( ?[(\[].*|[ _](s|min|h|hr|hours|d|days))?"
_NAMED = r"([ _.]?(id|name|no\.?|number))?"
_TITLES = {
    Meaning.TIME: r"time([ _]?(point|step))?" + _UNIT,
    Meaning.STEP: r"steps?|iter(ation)?|tick|t_?step|time-(point|step)|times"
    r"|time[ _]?(point|step)s",
    Meaning.TIME_UNIT: r"(t|tp|days?|h|hours?|hrs?|min(ute)?s?|sec(ond)?s?|weeks?|generation|cycle"
    r"|zeit|temps|tiempo)" + _UNIT,
    Meaning.EXPERIMENT: r"experiment([ _]?(id|name|no\.?|number))?",
    Meaning.KNOCKOUT: r"knock(ed)?[ _-]?outs?",
    Meaning.OVEREXPRESSED: r"over[ _-]?express(ed|ions?)",
    Meaning.PERTURBED: r"perturbed",
    Meaning.SAMPLE: r"samples?" + _NAMED,
    Meaning.REPLICATE: r"(bio(l|logical)?[ _.-]?)?rep(l|licates?|eat)?" + _NAMED,
    Meaning.RUN: r"(run|batch|series|trajectory|plate|donor|mouse|animal|patient|subject|culture"
    r"|clone)" + _NAMED,
    Meaning.BLOCK: r"blocks?",
    Meaning.LOSS: r"genotypes?|strains?|mutants?|mutations?|deletions?|knock[ _-]?downs?|rnai"
    r"|(si|sh|sg|g)rnas?|guides?|inhibitors?",
    Meaning.TREATMENT: r"treatments?|stimul(us|i|ation)|drugs?|compounds?|ligands?|perturbations?"
    r"|inhibitors?",
    Meaning.GROUP: r"conditions?|groups?|(biological (set|group)|condition)( name)?",
    Meaning.REMARK: r"notes?|comments?|remarks?",
    Meaning.ROW_NUMBER: r"#|unnamed: 0",
    Meaning.INDEX: r"|id|no\.?|nr\.?|run|row|index|name|label|condition|exp\.?",
    Meaning.UNTITLED: r"|unnamed: \d|level_\d|\.\.\.\d",
    Meaning.NODES: r"(gene|protein|node|symbol|probe|probe[ _]?set|transcript|entrez|feature)s?"
    r"([ _.]?(id|name|symbol))?|id_ref|orf|yorf",
}
NODE_LIST = title_pattern(_TITLES[Meaning.NODES])
_ANY_TITLE = title_pattern("|".join(_TITLES.values()))
# The roles that a title gives, whatever the cells below it.
_ROLES = {
    Meaning.TIME: "time",
    Meaning.EXPERIMENT: "experiment",
    Meaning.KNOCKOUT: "knockout",
    Meaning.OVEREXPRESSED: "overexpressed",
    Meaning.PERTURBED: "perturbed",
}
# These are the names of genes too, so they give a role only above names.
SHORT_HOLDS = {"ko": "knockout", "k.o.": "knockout", "oe": "overexpressed", "o.e.": "overexpressed"}


@lru_cache(maxsize=4096)
def meaning_of(title: str) -> Meaning:
    found = Meaning(0)
    if _ANY_TITLE.fullmatch(title):
        for meaning, pattern in _TITLES.items():
            if re.fullmatch(pattern, title, re.IGNORECASE):
                found |= meaning
    return found


def means(title: str, meanings: Meaning) -> bool:
    """Whether the title has any of these meanings.

    >>> means("Time (h)", Meaning.KEY), means("Sox2", Meaning.KEY)
    (True, False)
    """
    return bool(meaning_of(title) & meanings)


def role_of_title(title: str) -> str:
    return next((role for meaning, role in _ROLES.items() if means(title, meaning)), "")


NUMBERED_SAMPLE = re.compile(r"(V|X|(?i:s|e|t|exp|sample|time|step|col|rep|gsm|srr|cell))[ _.]?\d+")
PERTURBATION = re.compile(r"^(si|sh|sg)[A-Z]|[Δ∆]|-/-|(KO|KD|OE)$|(?i:knock|overexpress)")
SUMMARY = title_pattern(r"(grand )?(totals?|sum|mean|average):?")
_UNITS = title_pattern(r"[-–—]?|[(\[].*[)\]]|units?|a\.u\.")


def holds_units(cells: list[str]) -> bool:
    return 2 * sum(bool(_UNITS.fullmatch(cell)) for cell in cells if cell) >= len(cells)


# The cycles of qPCR: anywhere in a text, as the title of raw values, and as that of any derived
# from them. One maker writes the t of Ct in Cyrillic.
_CT = r"c(?:[tqpт]|rt|\(t\))"
CYCLES_IN_TEXT = re.compile(
    r"(?<![A-Za-z])(?:d{0,2}|(?i:delta))C[tqTт](?![A-Za-z])|(?i:undetermined)"
)
CYCLES = title_pattern(rf"{_CT}([ _.]?values?)?( ?[(\[].*)?")
ANY_CYCLES = title_pattern(
    r"((mean|avg|average|raw)[ _.]*)?((d|Δ|∆|delta)[ _.]?){0,2}"
    rf"{_CT}([ _.]?(values?|mean))?( ?[(\[].*)?"
)


def gene_in(title: str) -> str:
    """Actb, for “Actb Ct” or “Ct (Actb)”."""
    return CYCLES_IN_TEXT.sub("", title).strip(" _.-()[]Δ∆")


# Marks by which a title states its role. Our own sheets write those in square brackets.
TAGGED = title_pattern(
    r"(.+) \[(input|output|treatment|inhibitor|readout|reference|response|block|id|ignore)\]"
)
INVERTED = title_pattern(r"(.+) \[inverted\]")
ID_TITLE = "ID [id]"
MIDAS = re.compile(
    r"(TR|DA|DV|ID):(.+?)(?::((?i:Cell[ _]?(?:Line|Type)|Stimul(?:i|us)|Inhibitors?|Cytokines?)))?"
)
_OUTPUT = title_pattern(r"(.+?) ?(?:['′’]|[ _.]next|_?[(\[{][tkn] ?\+ ?1[)\]}]|[ _]t ?\+ ?1)")
_INPUT = title_pattern(r"(.+?) ?(?:_?[(\[{][tkn][)\]}]|[ _]t)")
# These mark an input and its output only when a node has both.
_PAIRED = [
    (title_pattern(r"(.+?) ?(?:[(\[]t ?[-−] ?1[)\]]|[ _]t ?- ?1)"), _INPUT),
    (title_pattern(r"(.+)[ _.]before"), title_pattern(r"(.+)[ _.]after")),
]


def tag_of(title: str) -> str:
    return tag[2].lower() if (tag := TAGGED.fullmatch(title)) else ""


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


def marked_columns(titles: Collection[str]) -> dict[str, tuple[str, str]]:
    """The role and the node of each title that states them."""

    def titles_by_node(pattern: re.Pattern[str]) -> dict[str, str]:
        return {match[1]: title for title in titles if (match := pattern.fullmatch(title))}

    marked: dict[str, tuple[str, str]] = {}
    for earlier, later in _PAIRED:
        inputs, outputs = titles_by_node(earlier), titles_by_node(later)
        for name in inputs.keys() & outputs.keys():
            marked |= {inputs[name]: ("input", name), outputs[name]: ("output", name)}
    inputs, outputs = titles_by_node(_INPUT), titles_by_node(_OUTPUT)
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


_MONTH = r"(jan|feb|m[aä]r|mrz|apr|ma[yi]|ju[nl]|aug|sept?|o[ck]t|nov|d[eé][cz])\.?"
_DATE = title_pattern(
    rf"\d\d?(-|\. ?| |/){_MONTH}([- /]\d{{2,4}})?|{_MONTH}[- ]0\d"
    r"|\d{4}-\d\d-\d\d([ T][\d:]+)?|\d\d?[./]\d\d?[./]\d{2,4}|[345]\d{4}"
)


def is_date(name: str) -> bool:
    return _DATE.fullmatch(name) is not None


def date_warning(name: str) -> str:
    return (
        f"{excerpt(name)} looks like a date: spreadsheets turn names such as Oct4 and SEPT2 into "
        "dates. Format the cell as text, and type the name again."
    )
