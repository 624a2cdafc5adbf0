"""Select's downloads, with names that would break a script that did not quote them."""

import csv
import io
import shutil
import subprocess
from itertools import product

import numpy as np
import pytest

from doems import read_experiments, select
from doems.exports import SELECTION_FORMATS, csv_text

DOSE, STRAIN, RESPONSE = 'µM"); quit(status=3) #', "if", "`y` \\ {x}"
WORDS = ["=1+1", 'it\'s "κ"', "NA x\\"]


@pytest.fixture(scope="module")
def found():
    noise = np.random.default_rng(0).normal(size=36) / 50
    rows = [
        [dose, word, salt, block, 9 + x + 2 * x**2 + 3 * k + (salt == "KCl") + block + noise[n]]
        for n, (block, (x, dose), (k, word), salt) in enumerate(
            product((1, 2), {-1: 10, 0: 20, 1: 30}.items(), enumerate(WORDS), ("KCl", "NaCl"))
        )
    ]
    header = [DOSE, STRAIN, "Block [input]", "Block [block]", f"{RESPONSE} [response]"]
    return select(read_experiments("".join(csv_text(header, rows)).encode(), over="reals"))


def rendered(found, name):
    return "".join(SELECTION_FORMATS[name].render(found))


def assert_fitted(coefficients):
    """Two strains (the third is their negative sum), a block, the salt, two powers and the mean."""
    assert sorted(set(np.abs(coefficients).round(1)) - {0}) == [0.5, 1, 2, 3, 14]
    assert len(coefficients) == 7


def test_csv_has_a_row_for_each_word(found):
    rows = list(csv.DictReader(io.StringIO(rendered(found, "csv").lstrip("\ufeff"))))
    sizes = {row["level"]: float(row["coefficient"]) for row in rows if row["term"] == STRAIN}
    assert sizes == pytest.approx({"'=1+1": -3, WORDS[1]: 0, WORDS[2]: 3}, abs=0.05)


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_r_fits_the_selected_terms_and_keeps_text_as_text(found, tmp_path):
    report = 'cat("\\n"); for (x in c(unique(runs[[2]]), titles)) cat(utf8ToInt(x), "\\n")\n'
    (tmp_path / "fit.R").write_text(rendered(found, "r") + report + "cat(coef(fit))")
    ran = subprocess.run(
        ["Rscript", tmp_path / "fit.R"], capture_output=True, text=True, check=True
    )
    *lines, coefficients = ran.stdout.splitlines()[-8:]
    texts = ["".join(chr(int(code)) for code in line.split()) for line in lines]
    assert texts == [*WORDS, DOSE, STRAIN, "Block", RESPONSE]
    assert_fitted(list(map(float, coefficients.split())))


def test_the_python_script_keeps_text_as_text(found):
    script, names = rendered(found, "statsmodels"), {}
    data = script.replace("import statsmodels.formula.api as smf", "").partition("fit = ")[0]
    exec(data, names)
    assert list(names["runs"].iloc[:, 1].unique()) == WORDS
    assert {DOSE, STRAIN, RESPONSE} <= set(names["titles"].values())
    assert set(names["scaled"].iloc[:, 0]) == {-1, 0, 1}
    formula = script.partition("smf.ols('")[2].partition("'")[0]
    assert formula == (
        "y_x ~ C(Block_, Sum) + muM_quit_status_3 + C(n_if, Sum) + Block + I(muM_quit_status_3**2)"
    )
