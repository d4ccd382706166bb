"""A scenario's settings as fields for a form, and in words."""

from datetime import date
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import pandas as pd

from app.tables.formats import counted, percent_text, shown
from app.tables.table import Column, Table
from valuation.engine.selection import RULE_SERIES
from valuation.inputs.countries import country_name
from valuation.inputs.fields import Field, Kind
from valuation.inputs.scenario import CHOICE_TITLES, RATES, Licence, Scenario, Selection
from valuation.inputs.settings import Settings

_TYPE_KINDS: dict[type, Kind] = {date: "date", float: "number", int: "whole", str: "text"}


def setting_type(model: type[Settings], name: str) -> type:
    """What a setting holds when it is not blank, such as float, bool or tuple."""
    held: Any = model.model_fields[name].annotation
    while get_origin(held) in (Annotated, Union, UnionType):
        held = get_args(held)[0]
    return type(get_args(held)[0]) if get_origin(held) is Literal else get_origin(held) or held


def plain_settings(model: type[Settings]) -> list[str]:
    """Those that hold one date, number, choice or text, which a form can take with no more said."""
    return [name for name in model.model_fields if setting_type(model, name) in _TYPE_KINDS]


SWITCHES = [name for name in Scenario.model_fields if setting_type(Scenario, name) is bool]
_LEADING = (
    *("home", "method", "wacc", "tilt", "timing", "conversion", "roll_forward", "statistic"),
    *("population_growth", "inflation", "benchmark_tilt"),
)
# In the order that tables and the report list them.
ASSUMPTIONS = (
    *_LEADING,
    *(name for name in plain_settings(Scenario) if name not in ("name", *_LEADING)),
    *SWITCHES,
)
_KINDS: dict[str, Kind] = {
    **{
        name: _TYPE_KINDS[setting_type(model, name)]
        for model in (Scenario, Licence, Selection)
        for name in plain_settings(model)
    },
    **dict.fromkeys(RATES, "rate"),
    **dict.fromkeys(CHOICE_TITLES, "choice"),
    "home": "country",
}


def setting_field(model: type[Settings], name: str) -> Field:
    """A setting as a `Field`. Its limits stay with the model, which checks them."""
    declared = model.model_fields[name]
    return Field(
        name,
        declared.title or name,
        _KINDS.get(name, "text"),
        declared.description or "",
        required=declared.default not in (None, ()),
        choices=tuple(CHOICE_TITLES.get(name, ())),
    )


def setting_title(name: str) -> str:
    return Scenario.model_fields[name].title or name


def setting_text(name: str, value: Any) -> str:
    """A setting's value as the analyst reads it."""
    if value is None or (isinstance(value, tuple | dict) and not value):
        return "None"
    if name == "nearest_year":
        return f"Up to {counted(value, 'year')} away" if value else "None"
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, Selection):
        return rules_text(value)
    if name in CHOICE_TITLES:
        return CHOICE_TITLES[name][value]
    if name in RATES:
        return percent_text(value)
    if isinstance(value, dict):
        return ", ".join(value)
    if name in ("bands", "frequencies", *RULE_SERIES):
        return f"{value[0]:g} to {value[1]:g}" + (
            " times home's" if name in RULE_SERIES else " MHz"
        )
    if isinstance(value, tuple):
        return ", ".join(country_name(str(each)) for each in value)
    kind = _KINDS.get(name, "text")
    return shown(value, kind if kind in ("country", "date", "number") else "text")


def rules_text(selection: Selection) -> str:
    """The benchmark rules that differ from "all deals count"."""
    rules = [
        f"{declared.title}: {setting_text(name, getattr(selection, name))}"
        for name, declared in Selection.model_fields.items()
        if getattr(selection, name) != declared.default
    ]
    return "; ".join(rules) or "Every deal that is not excluded"


def assumptions_table(scenario: Scenario) -> Table:
    rows = pd.DataFrame(
        {
            "setting": Scenario.model_fields[name].title,
            "value": setting_text(name, getattr(scenario, name)),
            "reason": scenario.reasons.get(name, ""),
        }
        for name in (*ASSUMPTIONS, "selection")
    )
    columns = Column("setting", "Assumption"), Column("value", "Value"), Column("reason", "Reason")
    return Table("Assumptions", columns, rows)
