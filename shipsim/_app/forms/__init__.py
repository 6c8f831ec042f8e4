"""The three jobs."""

from shipsim._app.forms import compare, forecast, watch

FORMS = {form.name: form for form in (forecast.FORM, compare.FORM, watch.FORM)}
