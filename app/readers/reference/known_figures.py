"""Rough figures whose currency is certain, by which a file's unstated currency is told.

Rounded from the World Bank's World Development Indicators (CC BY 4.0). None enters a valuation.
"""

from typing import TypeAlias

Known: TypeAlias = dict[str, dict[int, float]]  # By currency, then by year.

PPPS: dict[str, Known] = {
    "BGR": {"EUR": {2000: 0.27, 2008: 0.35, 2018: 0.35, 2025: 0.42}},
    "BLR": {"BYN": {2008: 0.1, 2014: 0.45}},
    "EST": {"EUR": {2003: 0.48, 2009: 0.52}},
    "HRV": {"EUR": {1997: 0.47, 2008: 0.51, 2021: 0.41, 2025: 0.47}},
    "LBR": {"USD": {1992: 0.22, 2010: 0.5, 2025: 0.46}, "LRD": {1992: 10, 2010: 36, 2025: 90}},
    "LTU": {"EUR": {2003: 0.43, 2012: 0.46}},
    "LVA": {"EUR": {2008: 0.56, 2012: 0.51}},
    "MRT": {"MRU": {1992: 4, 2011: 14, 2025: 11}},
    "PSE": {"USD": {1995: 0.6, 2025: 0.6}, "ILS": {1995: 2, 2025: 2}},
    "SLE": {"SLE": {1995: 0.2, 2010: 1.4, 2018: 2.5, 2025: 5}},
    "SOM": {"SOS": {2000: 8000, 2025: 12000}, "USD": {2011: 0.3, 2025: 0.4}},
    "STP": {"STN": {1997: 1.8, 2012: 8.6, 2025: 14}},
    "VEN": {"VEF": {2000: 0.28, 2011: 2.7}},
    "ZMB": {"ZMW": {2005: 1.4, 2011: 2.4}},
    "ZWE": {
        "ZWL": {2000: 0.5, 2017: 0.6, 2021: 63, 2025: 37000},
        "ZWG": {2000: 0.0002, 2017: 0.00025, 2021: 0.024, 2025: 15},
    },
}

# Ecuador's earlier PPPs are in dollars at each year's market rate, not at the sucre's legal one.
FIRST_RESTATED_PPP = {"ECU": 2000}

# Euros per US dollar. A currency on its way into the euro stays near its final rate against it.
EURO_RATES: Known = {
    "EUR": {1999: 0.94, 2001: 1.12, 2004: 0.8, 2008: 0.68, 2014: 0.75, 2015: 0.9, 2025: 0.89}
}
DOLLAR_RATES: Known = {"USD": {1990: 1, 2025: 1}}
EXCHANGE_RATES: dict[str, Known] = {
    "AZE": {"AZN": {1997: 0.8, 2005: 0.95}},
    "BLR": {"BYN": {2003: 0.2, 2010: 0.3, 2015: 1.6}},
    "GHA": {"GHS": {2000: 0.54, 2006: 0.92}},
    "MOZ": {"MZN": {1997: 12, 2005: 23}},
    "MRT": {"MRU": {1992: 9, 2001: 26, 2025: 38}},
    "POL": {"PLN": {1992: 1.4, 1994: 2.3}},
    "ROU": {"RON": {1997: 0.72, 2004: 3.3}},
    "RUS": {"RUB": {1995: 4.6, 1997: 5.8}},
    "SLE": {"SLE": {1992: 0.5, 2010: 4, 2025: 23}},
    "STP": {"STN": {1997: 4.6, 2015: 22, 2025: 22}},
    "TKM": {"TMT": {1994: 0.004, 1996: 0.65, 2001: 1}},
    "TUR": {"TRY": {1992: 0.007, 2001: 1.2, 2004: 1.4}},
    "VEN": {"VEF": {1992: 0.07, 2005: 2.1, 2017: 10}},
    "ZMB": {"ZMW": {2000: 3.1, 2012: 5.1}},
    "ZWE": {},  # Published in four currencies, one after another, that have no rate in common.
}
