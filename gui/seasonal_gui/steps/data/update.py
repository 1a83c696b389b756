"""A season under way: which of its months are observed already."""

from contextlib import suppress
from functools import partial
from typing import Any

from seasonal.errors import InputError
from seasonal.language import month_name, season_name
from seasonal.project.update import JoinedPeriod, Update, period_of
from seasonal.seasons import MONTHS
from seasonal_gui.forms.editors import Options
from seasonal_gui.forms.form import Form, cause
from seasonal_gui.i18n import language, tr
from seasonal_gui.session import Session
from seasonal_gui.widgets.basic import button, card, column, label, row, say, scrolling
from seasonal_gui.widgets.session_view import SessionView
from seasonal_gui.wording import in_app_words

UPDATE = ("update",)
_OWN = ("observed_until", "product", "spi_months", "file")
_NEWS = (
    "observed_months_strange",
    "month_not_observed",
    "observed_month_missing",
    "latest_months_used",
    "latest_months_differ",
    "spi_year",
)


def period_in(session: Session) -> JoinedPeriod | None:
    """None unless the project is a sound update."""
    with suppress(InputError):
        return period_of(session.project) if session.project else None
    return None


class UpdatePanel(SessionView):
    """Its form is built when it is first shown."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.form: Form | None = None
        self.plan, self.news, self._error = label(look="heading"), label(), label(look="error")
        self._remove = button(tr("Remove"), partial(session.edit, {UPDATE: None}), "link")

    def _build(self) -> Form:
        products = [("season", tr("The whole season")), ("spi", tr("Standardised precipitation index"))]
        editors = {
            "observed_until": partial(Options, options=self._months, blank=tr("None: the season has not begun")),
            "product": partial(Options, options=lambda: products),
        }
        form = Form(
            self.session,
            UPDATE,
            Update,
            only=_OWN,
            editors=editors,
            defaults=lambda: {"observed_until": None},
            write=self._write,
        )
        self._reading = card(tr("How to read the second file"), Form(self.session, UPDATE, Update, skip=_OWN))
        about = label(
            tr(
                "If the season has begun, choose its last observed month. The observed months are joined to a "
                "forecast of the rest, and the predictors may then be as late as that month."
            ),
            "muted",
        )
        panel = card("", row((about, 1), self._remove), self._error, form, self.plan, self.news)
        for each in (panel, self._reading):
            each.setMaximumWidth(760)
        self.setLayout(column(scrolling(panel, self._reading)))
        return form

    @staticmethod
    def _months() -> list[tuple[str, str]]:
        return [(str(short), month_name(number, language())) for number, short in enumerate(MONTHS, 1)]

    def _write(self, name: str, value: Any) -> None:
        """With no observed month there is no update."""
        self.session.edit({UPDATE: None} if name == "observed_until" and value is None else {(*UPDATE, name): value})

    def follow(self) -> None:
        session, fault, period = self.session, self.session.fault, period_in(self.session)
        self.form, table = self.form or self._build(), session.document.table(UPDATE)
        self._remove.setVisible(bool(table))
        for name, field in self.form.fields.items():
            wanted = table.get("product") == "spi" if name == "spi_months" else bool(table)
            field.line.setVisible(wanted or name == "observed_until")
        self._reading.setVisible("file" in table)
        say(self._error, cause(fault) if fault and fault.key == UPDATE else "")
        plan = tr("Observed: {observed}. Forecast: {rest}. Together: {whole}.")
        parts = ("observed", "rest", "whole")
        names = period and {name: season_name(getattr(period, name), language()) for name in parts}
        say(self.plan, plan.format(**names) if names else "")
        found = session.checked.findings if session.checked and period else ()
        say(self.news, "\n".join(in_app_words(one.text) for one in found if one.code in _NEWS))
