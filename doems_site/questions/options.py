"""The options that several questions share."""

from doems.limits import MAX_FILE_BYTES
from doems.option import Option
from doems.reading import READING_OPTIONS

P, OVER, OUTPUTS = (READING_OPTIONS[name] for name in ("p", "over", "outputs"))

MEASUREMENTS = Option(
    "table",
    "Measurements",
    "A table with a header: a screen with a knockout column, a series with a time column, or "
    "outputs named like A' or A_next.",
    example="A,B,A_next,B_next",
    rows=6,
    has_flag=False,
)
PREDICT = Option(
    "predict", "Inputs to predict", "One level for each node, in the table's order.", default=""
)

PRIOR = Option(
    "prior",
    "Edges or a model that you know",
    "One a line: A -> B, A activates B or A inhibits B. A line may begin with required, favoured, "
    "forbidden or only.",
    example="Fgf8 inhibits Emx2",
    rows=3,
    repeatable=True,
    takes_path=True,
)
PRIOR_FILE = Option(
    "prior_file",
    "Or upload them",
    "SIF, a download from TRRUST, OmniPath, SIGNOR or STRING, or a model as .bnet or SBML-qual; "
    f"up to {MAX_FILE_BYTES >> 20} MB, which may be gzipped. It adds to the text.",
    kind="file",
    file_types=(".sif", ".csv", ".tsv", ".txt", ".bnet", ".sbml", ".xml", ".gz"),
    has_flag=False,
)
PRIOR_MODE = Option(
    "prior_mode",
    "Those edges are",
    "Unless their own line says otherwise.",
    kind="choice",
    choices={
        "favoured": "favoured: likelier, if the data agree",
        "required": "required: in every rule",
        "only": "the only edges allowed",
        "forbidden": "forbidden: in no rule",
    },
    default="favoured",
)

# What the bench can run. Infer's plan and a first screen obey the same constraints.
MAX_CHANGES = Option(
    "max_changes",
    "Most changes at once",
    "Usually 2 holds for steady states, and otherwise no limit.",
    kind="number",
)
MAX_TREATMENTS = Option(
    "max_treatments",
    "Most treatments at once",
    "Infer's page takes the most that any row had. Otherwise there is no limit.",
    kind="number",
)
CONSTRAINTS = (
    Option("settable", "Nodes that you can set", "Usually all.", example="Fgf8, Emx2"),
    MAX_CHANGES,
    MAX_TREATMENTS,
    Option(
        "forbidden",
        "Settings that cannot be run",
        "By name, with semicolons between settings; or patterns with * for any level.",
        example="Fgf8=0, Emx2=0; Sp8=1",
    ),
)
