"""The three jobs."""

from shipsim._app.forms import forecast, what_if

FORMS = {form.name: form for form in (forecast.FORM, what_if.COMPARE, what_if.WATCH)}
