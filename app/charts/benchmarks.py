"""A licence's adjusted benchmarks around its estimate, by price or by award date."""

from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from app.charts.axes import dot_size, legend_above, price_ticks, set_log_prices, set_years, short
from app.charts.chart import Chart, Marks
from app.charts.groups import KIND_TITLES, REGIONS, kind_numbers, region_numbers
from app.charts.labels import DotNames
from app.charts.palette import Palette
from app.tables.deals import unverified_fields
from app.tables.estimates import basis
from app.tables.formats import counted, price_unit, shown
from valuation.arrays import Floats, Ints, Mask
from valuation.engine.benchmarks import Benchmarks
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.inputs.countries import country_name

Along: TypeAlias = Literal["price", "date"]
ColourBy: TypeAlias = Literal["region", "kind"]

MOST_NAMED = 40  # With more dots than this, only home's and the extremes are named.
_MOST_AT_HOME = 10  # If home has more, their names would bury the dots, and stars alone mark them.
# How many are named at each end. In order of price the next is too close to be told apart.
_EXTREMES = {"price": 1, "date": 2}
_MOST_IN_ORDER = 1_000  # In order of price, more would only overlap. Hovering finds every deal.
_SHAPES = "os^DvP"  # With the colours, so that the groups can be told apart without them.
_LEGEND_COLUMNS = 5


class _Dots:
    """A dot for each benchmark that can be valued, from the cheapest. An award's lots are one."""

    def __init__(self, licence: LicenceEstimate) -> None:
        self.licence, dataset = licence, licence.dataset
        valued = ~np.isnan(licence.adjusted)
        # With no benchmarks at all, it helps to see what the rules have left out.
        wanted = licence.wanted & ~licence.lacking if licence.count else valued
        found = Benchmarks(licence, np.flatnonzero(valued & wanted))
        order = np.argsort(found.prices, kind="stable")
        self.prices, self.times = found.prices[order], found.times[order]
        self.rows = found.positions[order]  # of each one's first deal, in the dataset
        self.places = licence.positions.searchsorted(self.rows)  # the same, in the licence's arrays
        self.counts = licence.included[self.places]
        self._deal_rows, self._of_deal = found.deal_positions, np.argsort(order)[found.of_deal]
        self.unverified = self.holding(dataset.given("to_check"))

    def holding(self, deals: Mask) -> Mask:
        """The dots that hold any of these of the dataset's deals."""
        return np.bincount(self._of_deal, deals[self._deal_rows], len(self.rows)) > 0

    def name(self, at: int) -> str:
        dataset, rows = self.licence.dataset, self._deal_rows[self._of_deal == at]
        if len(rows) == 1:
            return str(dataset.texts("id")[rows[0]])
        country, day = (dataset.texts(field)[rows[0]] for field in ("country", "award_date"))
        return f"{country} {day[:4]}, {counted(len(rows), 'lot')}"

    def describe(self, at: int) -> str:
        licence, dataset, row = self.licence, self.licence.dataset, self.rows[at]
        to_check = ";".join(dataset.texts("to_check")[self._deal_rows[self._of_deal == at]])
        fields = dict.fromkeys(filter(None, map(str.strip, to_check.split(";"))))
        lines = (
            self.name(at),
            f"{country_name(dataset.texts('country')[row])}, "
            f"{shown(dataset.texts('award_date')[row], 'date')}, "
            f"{dataset.numbers('band_mhz')[row]:g} MHz band",
            f"{shown(self.prices[at], 'price')} {price_unit(licence.scenario.currency)}",
            f"Unverified: {unverified_fields(';'.join(fields))}" * bool(fields),
            licence.status[self.places[at]],
        )
        return "\n".join(line for line in lines if line)


def benchmarks_chart(
    licence: LicenceEstimate,
    selected: str | None = None,
    along: Along = "price",
    colour_by: ColourBy = "region",
) -> Chart | None:
    """None if no deal in the bands can be valued."""
    dots, dataset = _Dots(licence), licence.dataset
    if not len(prices := dots.prices):
        return None
    ids, countries = dataset.texts("id")[dots.rows], dataset.texts("country")[dots.rows]
    times, home = dots.times, licence.scenario.home
    unit, estimate = price_unit(licence.scenario.currency), licence.estimate
    ticks = price_ticks(prices, *filter(None, (estimate, licence.licence.price)))
    titles = KIND_TITLES if colour_by == "kind" else (*REGIONS, short(country_name(home), 16))
    kinds = dataset.texts("kind")[dots.rows]
    groups = kind_numbers(kinds) if colour_by == "kind" else region_numbers(countries, home)
    x = times if along == "date" else np.arange(1.0, len(ids) + 1)
    on_axis = along == "price" and len(ids) <= MOST_NAMED
    named = range(len(ids)) if on_axis else _notable(countries == home, _EXTREMES[along])
    names = {at: short(dots.name(at), 18 if on_axis else 22) for at in named}

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        set_log_prices(axes, ticks)
        figures = _draw_levels(axes, palette, licence)
        drawn = np.ones(len(x), dtype=bool)
        if along == "price" and len(x) > _MOST_IN_ORDER:
            drawn[:] = False
            drawn[[*np.linspace(0, len(x) - 1, _MOST_IN_ORDER).astype(int), *names]] = True
        _draw_groups(axes, palette, x, dots, drawn, titles, groups, colour_by)
        if selected and (ringed := dots.holding(dataset.texts("id") == selected)).any():
            axes.plot(x[ringed], prices[ringed], "o", ms=15, mew=2, mec=palette.accent, mfc="none")
        if on_axis:
            labels = list(names.values())
            axes.set_xticks(
                x, labels, rotation=40, ha="right", rotation_mode="anchor", fontsize=7.5
            )
        else:
            room = (max(ticks) / min(ticks)) ** 0.12  # for a name over the dearest
            # In steps, so that a small change leaves the axis as it is.
            axes.set_ylim(top=max(*ticks, 2 ** (np.ceil(4 * np.log2(prices[-1] * room)) / 4)))
            among_drawn = {int(drawn[:at].sum()): name for at, name in names.items()}
            points = np.column_stack([x, prices])[drawn]
            axes.add_artist(DotNames(points, among_drawn, palette, estimate))
        if along == "date":
            set_years(axes, times.min(), times.max())
        else:
            if not on_axis:
                axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
            margin = max(0.6, len(x) / 80)
            axes.set(
                xlim=(1 - margin, len(x) + margin), xlabel="Benchmark, in order of adjusted price"
            )
        axes.set_ylabel(f"{unit} (log scale)")
        if legend := axes.get_legend():  # The window has kept the frame, so only figures differ.
            for text, figure in zip(legend.get_texts(), figures, strict=False):
                text.set_text(figure)
        else:
            legend_above(axes, palette, _LEGEND_COLUMNS)
        return [Marks(x, prices, dots.describe, ids.tolist())]

    # Whatever sets the size of the legend or of the axes' labels.
    keys = *np.unique(groups[dots.counts]), dots.counts.all(), dots.unverified[dots.counts].any()
    widths = [len(name) for name in names.values()] if on_axis else [0]
    sizes = len(x), max(widths), *widths[:2], max(map(len, ticks.values()))
    family = "benchmarks", along, on_axis
    frame = family, titles, estimate is None, licence.licence.price is None, keys, sizes
    by = " by award date" * (along == "date")
    return Chart(f"Adjusted benchmarks{by} for {licence.licence.name}", draw, frame, family)


def _notable(at_home: Mask, extremes: int) -> list[int]:
    """The places, in order of price, of the dearest, the cheapest and home's."""
    places = np.arange(len(at_home))
    home = places[at_home] if at_home.sum() <= _MOST_AT_HOME else ()
    return list(map(int, (*places[::-1][:extremes], *places[:extremes], *home)))


def _draw_levels(axes: Axes, palette: Palette, licence: LicenceEstimate) -> list[str]:
    """The estimate, the quartiles and any stated price. Returns their entries in the legend."""
    labels = []
    if licence.estimate is not None and licence.summary:
        q1, q3 = licence.summary.q1, licence.summary.q3
        labels.append(f"{basis(licence.scenario)}: {shown(licence.estimate, 'price')}")
        axes.axhline(licence.estimate, color=palette.accent, linewidth=1.8, label=labels[-1])
        labels.append(f"Quartiles: {shown(q1, 'price')} to {shown(q3, 'price')}")
        axes.axhspan(q1, q3, color=palette.main, alpha=0.13, linewidth=0, label=labels[-1])
    if (price := licence.licence.price) is not None:
        labels.append(f"Stated price: {shown(price, 'price')}")
        axes.axhline(price, color=palette.text, linewidth=1.4, linestyle="--", label=labels[-1])
    return labels


def _draw_groups(
    axes: Axes,
    palette: Palette,
    x: Floats,
    dots: _Dots,
    drawn: Mask,
    titles: Sequence[str],
    groups: Ints,
    colour_by: ColourBy,
) -> None:
    size = dot_size(len(x))

    # Not `axes.plot`, which is slower, and this is redrawn at every edit.
    def plot(chosen: Mask, shape: str, colour: str, face: str, scale: float = 1) -> None:
        if (chosen := chosen & drawn).any():
            look: dict[str, Any] = {"ms": size * scale, "mew": min(size / 5, 1.2), "mfc": face}
            look |= {"ls": "", "marker": shape, "mec": colour, "zorder": 2 + scale}
            axes.add_artist(Line2D(x[chosen], dots.prices[chosen], **look))

    def key(label: str, shape: str, colour: str, face: str, scale: float = 1) -> None:
        if not axes.get_legend():
            axes.plot([], [], shape, ms=6 * scale, mec=colour, mfc=face, label=label)

    for group in np.unique(groups[dots.counts]):
        look = group % len(_SHAPES)
        colour, shape, scale = palette.groups[look], _SHAPES[look], 1.0
        if colour_by == "region" and group == len(REGIONS):
            shape, scale = "*", 1.8
        own = dots.counts & (groups == group)
        plot(own & ~dots.unverified, shape, colour, colour, scale)
        plot(own & dots.unverified, shape, colour, palette.background, scale)
        key(titles[group], shape, colour, colour, scale)
    if dots.unverified[dots.counts].any():
        key("Hollow: unverified", "o", palette.text, palette.background)
    if not dots.counts.all():
        plot(~dots.counts, "x", palette.muted, palette.muted)
        key("Left out", "x", palette.muted, palette.muted)
