import json
import shlex
import subprocess
import sys

import pytest
from pytest import approx

from app.calculators.catalogue import CALCULATORS

DURATION = "duration --price 0.23 --term 15 --wacc 0.084 --tilt 2.5%"
RECOVERY = "recovery --method tilted-annuity --cost 100 --life 20 --wacc 10%"


@pytest.fixture
def calc(mhzpop):
    return lambda line: mhzpop("calc", *shlex.split(line))


@pytest.fixture
def data(calc):
    return lambda line: json.loads(calc(f"{line} --json").stdout)


def test_duration(data):
    assert data(DURATION)["value"] == 0.23
    assert round(data(DURATION)["first_year"], 4) == 0.0239
    assert round(data(f"{DURATION} --new-term 13y45d --timing acma")["value"], 4) == 0.2106
    assert round(data(f"{DURATION} --elapsed 1.88")["value"], 4) == 0.2207
    assert data(f"{DURATION} --elapsed 15")["value"] == 0


@pytest.mark.parametrize("trend", ["-0.01", "-1%", ",".join(["-0.01"] * 20)])
def test_recovery(data, trend):
    result = data(f"{RECOVERY} --trend {trend}")
    assert result["npv"] == approx(100)
    assert [year["year"] for year in result["years"]] == list(range(1, 21))
    first = [result["years"][0][key] for key in ("charge", "depreciation", "book_value")]
    assert first == approx([12.52, 2.52, 97.48], abs=0.005)


def test_yield_curve(data):
    value = 1 / 1.03 + 0.99 / 1.05**2
    rate = (1 + (1 + 4 * value * 0.99) ** 0.5) / (2 * value) - 1
    assert data("yield-curve --tilt -1% --rates 0.03,5%")["rate"] == approx(rate, rel=1e-12)


def test_the_flags_given_choose_the_mode(data):
    assert data("payments --fee 10 --term 2 --wacc 25%")["present_value"] == approx(18)
    assert data("payments --price 18 --term 2 --wacc 25%")["first_payment"] == approx(10)
    assert data("tilt --growth 2019:0.01,2020:3%")["tilt"] == approx(0.02)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{DURATION} --wacc 8.4", "--wacc: 8.4 would mean 840%"),
        (f"{DURATION} --wacc 8.4", "write 8.4% or 0.084"),
        (f"{DURATION} --tilt 1", "write 1% or 0.01"),
        (f"{RECOVERY} --trend -1", "--trend: -1 would mean -100%"),
        ("yield-curve --tilt 0 --rates 0.03,4", "--rates: At place 2: 4 would mean 400%"),
        (f"{DURATION} --term 0", "--term: Term must be more than 0"),
        (f"{DURATION} --new-term 101", "--new-term: New term must be at most 100"),
        (f"{DURATION} --new-term ''", "--new-term is blank"),
        (f"{DURATION} --elapsed 15.1", "--elapsed: Elapsed time must be from 0 to the term"),
        (f"{DURATION} --new-wacc -100%", "--new-wacc: New WACC must be more than -100%"),
        (f"{DURATION} --price nan", "--price"),
        (f"{DURATION} --term 100 --wacc -99.99%", "too large or too small"),
        (f"{RECOVERY} --trend 1%,2%", "--trend: Trend must be one rate, or one for each year"),
    ],
)  # fmt: skip
def test_impossible_inputs_exit_1_and_name_the_flag(calc, line, message):
    done = calc(line)
    assert (done.exit_code, done.stdout) == (1, "")
    assert message in done.stderr


@pytest.mark.parametrize(
    ("line", "flag"),
    [
        (RECOVERY, "--trend"),
        (f"{RECOVERY} --trend 0 --variant average", "--variant"),
        ("payments --price 5 --wacc 5%", "--term"),
        ("payments --price 5 --fee 1 --term 9 --wacc 5%", "--fee"),
        ("payments --instalments 5,6 --wacc 5% --paid arrears", "does not go with"),
    ],
)
def test_a_missing_or_unheeded_flag_is_bad_usage(calc, line, flag):
    done = calc(line)
    assert done.exit_code == 2
    assert flag in done.stderr


@pytest.mark.parametrize("name", CALCULATORS)
def test_the_helps_example_runs_and_prints_a_line_that_repeats_it(calc, name):
    example = calc(f"{name} --help").stdout.split("mhzpop calc")[-1]
    text = calc(f"{example} --all").stdout
    (line,) = (line for line in text.splitlines() if line.startswith("mhzpop calc"))
    assert calc(f"{line.removeprefix('mhzpop calc')} --all").stdout == text


def test_a_calculation_waits_for_no_database_or_charts():
    script = (
        "import sys; from app.cli import main\n"
        f"main(['calc', *{DURATION.split()}], standalone_mode=False)\n"
        "sys.exit(sorted({'matplotlib', 'PySide6', 'scipy', 'sqlalchemy'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
