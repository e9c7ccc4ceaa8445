"""Try every linkage briefly, and spend more on the promising ones, for each count of links."""

import hashlib
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from psalm.analysis.checking import loads
from psalm.errors import NoAnswerError, PsalmError, SpecError, WorkersError, listed
from psalm.kinematics.design import Design
from psalm.spec.files import plain_write_errors
from psalm.spec.model import Spec
from psalm.synthesis.verifier.measuring import measure
from psalm.synthesis.verifier.result import Result
from psalm.synthesis.verifier.working import recorded
from psalm.topology.doubts import doubts
from psalm.topology.enumeration import LINK_COUNTS, Topology
from psalm.topology_search.cluster import cluster_workers
from psalm.topology_search.entrants import FOR_FORMULAS, Entrant, entrant_text, entrants
from psalm.topology_search.journal import Journal
from psalm.topology_search.roles import roles_of
from psalm.topology_search.tasks import UNSUITED, Finding, Task, run
from psalm.topology_search.templates import link_name
from psalm.topology_search.workers import Workers, local_workers

JOURNAL = "search.jsonl"


class Stage(NamedTuple):
    """The best `share` of the entrants, and at least `least`, get this much work. No rounds means a whole synthesis."""

    share: float
    least: int
    rounds: int
    starts: int


STAGES = (Stage(1.0, 0, 1, 128), Stage(0.15, 6, 4, 256), Stage(0.0, 3, 0, 0))


@dataclass(frozen=True)
class Answer:
    """A verified design. `output` is the link that carries the goals."""

    topology: Topology
    output: str
    result: Result

    @property
    def file_name(self) -> str:
        return f"{self.topology.code}-{self.output}.yaml"


@dataclass(frozen=True)
class SearchResult:
    """`answers` come best first. `tried` counts the linkages by their links, and `unsuited` says why any were not."""

    spec: Spec = field(repr=False)
    answers: list[Answer]
    tried: dict[int, int]
    tasks_resumed: int
    unsuited: list[str] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        spec, found = self.spec, doubts(self.spec)
        if not spec.formulas and (idle := [f"'{key}'" for key in FOR_FORMULAS if key in spec.model_fields_set]):
            found.append(
                f"the answers leave out {listed(idle)}, since the spec has no measure, requirement or objective"
            )
        if self.unsuited:
            found.append(f"{len(self.unsuited)} of the linkages could not be tried. In the first, {self.unsuited[0]}")
        return found


def search(
    spec: Spec,
    seed: int = 0,
    *,
    links: int | None = None,
    folder: str | Path | None = None,
    resume: bool = False,
    scheduler: str | None = None,
    cores: int | None = None,
    progress: Callable[[str, int, int], None] | None = None,
) -> SearchResult:
    """The best linkages of up to `links` links for all that a spec asks. Any loops in it are ignored.

    Finished work and the answers are saved in `folder`, and `resume` goes on from there. `scheduler` is the address
    of a Dask scheduler. A seed gives the same answers on any workers. `progress` gets a stage's name, and how many of
    its tasks are done of how many.
    """
    roles_of(spec)
    links = links or (spec.search.links if spec.search else 6)
    if links not in LINK_COUNTS or seed < 0:
        raise PsalmError("a search goes up to 4, 6, 8 or 10 links, and its seed cannot be negative.")
    fields = {count: entrants(spec, count) for count in LINK_COUNTS if count <= links}
    sample = entrant_text(spec, fields[4][0])
    try:
        loads(sample, spec.document.name)
    except SpecError as fault:
        raise spec.error(fault.keys, fault.cause, fault.mend) from None
    path = None if folder is None else Path(folder) / JOURNAL
    if path:
        with plain_write_errors(path):
            path.parent.mkdir(exist_ok=True)
    journal = Journal(path, hashlib.sha256(f"{seed} {sample}".encode()).hexdigest(), resume)
    resumed, answers, refusals = len(journal.done), [], []
    if scheduler is None:
        run(Task(sample, None, 0, 1, 16))  # so that the kernel is compiled once, and not by every worker
    try:
        with cluster_workers(scheduler) if scheduler else local_workers(cores) as workers:
            played = _play(spec, fields, seed, journal, workers, progress or (lambda *_: None))
    except WorkersError as failure:
        saved = f"The finished work is in {folder}. Add --resume to go on."
        raise WorkersError(f"{failure} {saved if path else 'Nothing was saved, as no folder was given.'}") from None
    for entrant, finding in played:
        if finding.score is None:
            refusals += [] if str(finding.text).startswith(UNSUITED) else [str(finding.text)]
        else:
            answers.append(_answer(entrant, str(finding.text)))
    if not answers:
        why = refusals[-1].replace("the search: ", "", 1) if refusals else "Check the bounds and the weights."
        raise NoAnswerError(
            f"{spec.document.name}: no linkage of up to {links} links was found. For the last tried, {why}"
        )
    for answer in answers if path else ():
        answer.result.save(Path(str(folder)) / answer.file_name)
    whys = {one: journal.done[f"{one.key} stage 1"].text or "" for entered in fields.values() for one in entered}
    unsuited = {one: why.removeprefix(UNSUITED) for one, why in whys.items() if why.startswith(UNSUITED)}
    tried = {count: len(set(entered) - set(unsuited)) for count, entered in fields.items()}
    answers.sort(key=lambda answer: answer.result.cost)
    return SearchResult(spec, answers, tried, resumed, list(unsuited.values()))


def _play(
    spec: Spec,
    fields: dict[int, list[Entrant]],
    seed: int,
    journal: Journal,
    workers: Workers,
    progress: Callable[[str, int, int], None],
) -> list[tuple[Entrant, Finding]]:
    """Each stage waits for the one before, so the order in which tasks end changes nothing."""
    standing = {count: [(entrant, Finding(None)) for entrant in entered] for count, entered in fields.items()}
    for number, stage in enumerate(STAGES, start=1):
        names: dict[Entrant, str] = {}
        tasks: dict[str, Task] = {}
        for count, entered in fields.items():
            standing[count] = standing[count][: max(math.ceil(stage.share * len(entered)), stage.least)]
            for entrant, last in standing[count]:
                name = names[entrant] = f"{entrant.key} stage {number}"
                own_seed = int(hashlib.sha256(f"{seed} {name}".encode()).hexdigest()[:8], 16)
                if name not in journal.done:
                    tasks[name] = Task(entrant_text(spec, entrant), last.values, own_seed, stage.rounds, stage.starts)
        title, done = f"Stage {number} of {len(STAGES)}", len(names) - len(tasks)
        progress(title, done, len(names))
        # The largest go first, so that no core is left with a long task at the end.
        for name, finding in workers(dict(reversed(tasks.items()))):
            journal.add(name, finding)
            progress(title, done := done + 1, len(names))
        for count, placed in standing.items():
            found = [(entrant, journal.done[names[entrant]]) for entrant, _ in placed]
            standing[count] = sorted(found, key=lambda pair: math.inf if pair[1].score is None else pair[1].score)
    return [pair for placed in standing.values() for pair in placed]


def _answer(entrant: Entrant, text: str) -> Answer:
    """Whatever worker made it, the design is measured again here."""
    design = Design.of(loads(text, f"{entrant.key}.yaml"))
    return Answer(entrant.topology, link_name(entrant.output), recorded(measure(design)))
