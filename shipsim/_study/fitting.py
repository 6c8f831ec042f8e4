"""Running a fit: check the options, call the mode, and keep its unfinished work."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from shipsim._base.cores import worker_count
from shipsim._base.errors import Caution, InputError
from shipsim._base.progress import Progress
from shipsim._disk.reading import read_bytes
from shipsim._modes import mode_named
from shipsim._modes.fits import FitRequest
from shipsim._modes.observations import table_path
from shipsim._params.fitting import BUNDLED_TABLES, CaseData
from shipsim._results.fit import FitFindings
from shipsim._results.folder import WORK_FOLDER, require_room
from shipsim._runner.runner import Runner
from shipsim._runner.store import fingerprint
from shipsim._scenario.faults import describe
from shipsim._scenario.load import input_files, named_files, with_options
from shipsim._scenario.schema import Scenario, origin
from shipsim._study.budget import announce
from shipsim._study.fit_findings import fit_findings
from shipsim._study.unread_keys import check_keys


def run_fit(
    scenario: Scenario,
    options: Mapping[str, Any],
    method: str | None,
    seed: int | None,
    jobs: int | None,
    out: Path | None,
    progress: Progress,
) -> FitFindings:
    """Fit a scenario. `options` are keys of `CaseData`, of which None means not given."""
    scenario = with_options(scenario, seed=seed)
    unread = [*origin(scenario).notes, *check_keys([scenario])]
    given, workers = _checked(options), worker_count(jobs)
    tables = [path for key, path in named_files(scenario).items() if key.endswith(".data")]
    tables = [table_path(given["data"])] if "data" in given else tables
    paths = [*input_files(scenario).values(), *tables]
    digest = hashlib.sha256(b"".join(map(read_bytes, paths)))
    checkpoint = None
    if out is not None:
        require_room(out, FitFindings.files, [*paths, Path(origin(scenario).label)])
        digest.update(f"{fingerprint(scenario)} {given} {method}".encode())
        checkpoint = out / WORK_FOLDER / f"fit-{digest.hexdigest()[:24]}.npz"
    mode = mode_named(scenario.mode)
    announce(mode.fit_cost(scenario, method), workers, out)
    request = FitRequest(given, method, Runner(workers, None, out, progress), checkpoint)
    for note in unread:
        progress.note(note)
    findings = fit_findings(mode.fit(scenario, request))
    for note in unread:
        findings.summary["warnings" if isinstance(note, Caution) else "notes"].append(str(note))
    return findings


def _checked(options: Mapping[str, Any]) -> dict[str, Any]:
    given = {key: value for key, value in options.items() if value is not None}
    if "data" in given and given["data"] not in BUNDLED_TABLES:
        given["data"] = str(Path(given["data"]).expanduser().absolute())
    try:
        return CaseData(**given).model_dump(include={*given})
    except ValidationError as error:
        key, fault = describe(error.errors()[0])
        name = str(error.errors()[0]["loc"][0]).replace("_", "-")
        raise InputError(f"--{name}{fault.removeprefix(key)}") from None
