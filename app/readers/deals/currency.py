"""A deal's currency, from its column, its amounts' signs and their headings, which must agree."""

from app.readers.values.money import currencies_of
from valuation.equations.dates import to_date
from valuation.errors import InputError
from valuation.inputs.currencies import currency_on, tenders

LOCAL = "local"  # Stands for the country's own currency at the award.


class CurrencyClashError(InputError):
    """Two signs disagree, whatever the deal's country and date."""


def agreed_currency(signs: tuple[tuple[str, str], ...], country: str, award_date: str) -> str:
    """The one currency that every sign allows, or "". Each sign comes with where it was seen."""
    stated = [(sign, where) for sign, where in signs if sign != LOCAL]
    if not stated:
        if not signs or not (day := to_date(award_date)) or not country:
            return ""
        current = sorted({t.currency for t in tenders(country) if t.first_day <= day <= t.last_day})
        if len(current) == 1:
            return current[0]
        choice = " and ".join(current) or "no known currency"
        raise InputError(f"The country had {choice} at that date. Give the currency's code.")
    first, first_place = stated[0]
    allowed = currencies_of(first)
    for sign, where in stated[1:]:
        allowed = tuple(code for code in allowed if code in currencies_of(sign))
        if not allowed:
            raise CurrencyClashError(
                f"{first_place} says “{first}”, but {where.lower()} says “{sign}”."
            )
    if len(allowed) == 1:
        return allowed[0]
    local = currency_on(country, day) if (day := to_date(award_date)) else None
    # Prices everywhere are quoted in US dollars, so a bare $ is never taken for a local dollar.
    if local in allowed and (local == "USD" or "USD" not in allowed):
        return str(local)
    if first == "£":
        return "GBP"
    other = local if local in allowed else allowed[1]
    raise InputError(
        f"“{first}” could be {allowed[0]} or {other}. Give the currency's code in a column, or set "
        "it for all rows."
    )
