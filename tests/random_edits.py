"""Random edits to the first eight deals of a study, which make and break lots and packages."""

import numpy as np

from db import Change

VALUES = {
    "country": ["AUS", "DEU", "USA"],
    "currency": ["AUD", "EUR", "USD"],
    "award": ["", "First", "Second"],
    "award_date": ["2015", "2018-04", "2021-06-30"],
    "licence_start": ["", "2022-01-01"],
    "band_mhz": [700, 1800, 3600],
    "price": [50, 1e8, 3e9],
    "reserve_price": [np.nan, 1e7],
    "population": [np.nan, 2e6],
    "annual_fee": [np.nan, 1e6],
    "area": ["", "North"],
    "package": ["", "Both"],
    "excluded": ["", "Not competitive"],
    "source": ["", "A regulator"],
}


def random_change(random, contents):
    rows = contents.deals.iloc[random.choice(8, random.integers(1, 4), replace=False)]
    match random.integers(10):
        case 0:
            return Change("Delete", remove_deals=(rows["id"].iloc[0],))
        case 1:
            return Change("Add", deals=rows.assign(id=""))
        case 2:
            return Change("Revise", figures=contents.reference.eval("value = value * 1.01"))
    names = random.choice(list(VALUES), random.integers(1, 3))
    return Change("Edit", deals=rows.assign(**{n: random.choice(VALUES[n]) for n in names}))
