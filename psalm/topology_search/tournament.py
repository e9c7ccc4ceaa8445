"""Choose the linkage as well as its dimensions."""

import hashlib
import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from psalm.analysis.checking import loads
from psalm.dynamics.synthesis import with_load_warnings
from psalm.errors import NoAnswerError, PsalmError, SpecError, WorkersError, check_positive, listed
from psalm.kinematics.design import Design
from psalm.spec.files import plain_write_errors
from psalm.spec.model import Spec
from psalm.spec.space import MOST_LINKS
from psalm.synthesis.optimizer.engine import core_count
from psalm.synthesis.optimizer.selection import handicapped
from psalm.synthesis.optimizer.thinning import sample_of
from psalm.synthesis.verifier.measuring import measure
from psalm.synthesis.verifier.result import Result
from psalm.synthesis.verifier.working import recorded
from psalm.topology.doubts import doubts
from psalm.topology.enumeration import Topology
from psalm.topology.kinds import with_slides
from psalm.topology_search import rounds
from psalm.topology_search.cluster import cluster_workers
from psalm.topology_search.entrants import FOR_FORMULAS, entrant_text, entrants, key_of
from psalm.topology_search.journal import Journal
from psalm.topology_search.roles import roles_of
from psalm.topology_search.standings import Member
from psalm.topology_search.tasks import UNSUITED, Task, run
from psalm.topology_search.templates import link_name
from psalm.topology_search.workers import local_workers

JOURNAL = "search.jsonl"

_FOR_EACH_CORE, _CLUSTER_CORES = 6, 16
"""With a time limit, a round has this many heats for each core. A cluster is taken to have so many."""


@dataclass(frozen=True)
class Answer:
    """A verified design. `output` is the link that carries the goals. With no `dyad_types`, all joints are pins."""

    topology: Topology
    output: str
    result: Result
    dyad_types: tuple[int, ...] = ()

    @property
    def name(self) -> str:
        return with_slides(self.topology.name, self.dyad_types)

    @property
    def file_name(self) -> str:
        return f"{key_of(self.topology, self.dyad_types, self.output)}.yaml"


@dataclass(frozen=True)
class SearchResult:
    """`answers` come best first. `tried` counts the linkages by their links, and `unsuited` says why any were not."""

    spec: Spec = field(repr=False)
    answers: list[Answer]
    tried: dict[int, int]
    tasks_resumed: int
    unsuited: list[str] = field(default_factory=list)

    @property
    def best_by_links(self) -> dict[int, Answer]:
        """The best of each size, smallest first."""
        return dict(sorted({one.topology.links: one for one in reversed(self.answers)}.items()))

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
    seconds: float | None = None,
    hurry: Callable[[], bool] = lambda: False,
) -> SearchResult:
    """The best linkages of up to `links` links for all that a spec asks. Any loops in it are ignored.

    Finished work and the answers are saved in `folder`, and `resume` goes on from there. `scheduler` is the address
    of a Dask scheduler. It goes on for about `seconds`, if that is given, and otherwise a seed gives the same answers
    on any workers. `progress` gets a line on the stage and the best so far, and how many tasks are done of how many.
    Once `hurry` gives True, the round in hand is the last.
    """
    roles_of(spec)
    links = links or (spec.search.links if spec.search else 6)
    if links not in range(4, MOST_LINKS + 1, 2) or seed < 0:
        raise PsalmError(
            f"a search goes up to an even number of links from 4 to {MOST_LINKS}, with a seed of 0 or more."
        )
    check_positive(seconds=seconds, cores=cores)
    text = entrant_text(spec, entrants(spec, 4)[0])
    try:
        sample = loads(text, spec.document.name)
    except SpecError as fault:
        raise spec.error(fault.keys, fault.cause, fault.mend) from None
    assert sample.synthesis
    path = None if folder is None else Path(folder) / JOURNAL
    if path:
        with plain_write_errors(path):
            path.parent.mkdir(exist_ok=True)
    journal = Journal(path, hashlib.sha256(f"{seed} {text}".encode()).hexdigest(), resume)
    resumed, spread = len(journal.done), sample_of(sample, sample.synthesis).spread
    width = _FOR_EACH_CORE * (_CLUSTER_CORES if scheduler else cores or core_count())
    budget = rounds.Budget(seconds, max(width, 2 * _FOR_EACH_CORE)) if seconds else None
    try:
        with cluster_workers(scheduler) if scheduler else local_workers(cores) as workers:
            if scheduler is None:
                run(Task(text, 0, 1, 4))  # so that the kernel is compiled once, and not by every worker
            found = rounds.Tournament(
                spec, links, seed, spread, journal, workers, progress or (lambda *_: None), budget, hurry
            ).play()
    except WorkersError as failure:
        saved = f"The finished work is in {folder}. Add --resume to go on."
        raise WorkersError(f"{failure} {saved if path else 'Nothing was saved, as no folder was given.'}") from None
    answers = _answers(spec, links, [one for one in found if one.is_final])
    for answer in answers if path else ():
        answer.result.save(Path(str(folder)) / answer.file_name)
    answers.sort(key=lambda answer: handicapped(answer.result, spread))
    unsuited = [one for one in found if str(one.finding.text).startswith(UNSUITED)]
    linkages = {(one.entrant.topology.links, one.linkage) for one in found if one not in unsuited}
    whys = [str(one.finding.text).removeprefix(UNSUITED) for one in unsuited if one.name.endswith(" stage 1")]
    return SearchResult(spec, answers, dict(sorted(Counter(count for count, _ in linkages).items())), resumed, whys)


def _answers(spec: Spec, links: int, finals: list[Member]) -> list[Answer]:
    """Whatever worker made it, each design is measured again here."""
    best: dict[str, Member] = {}
    for one in (one for one in finals if one.score < math.inf):
        best.setdefault(one.entrant.key, one)
    if not best:
        texts = (one.finding.text for one in sorted(finals, key=lambda one: -one.entrant.topology.links))
        why = next(
            (text for text in texts if text and not text.startswith(UNSUITED)), "check the bounds and the weights."
        )
        raise NoAnswerError(
            f"{spec.document.name}: no linkage of up to {links} links was found. "
            f"For the last tried, {why.replace('the search: ', '', 1)}"
        )
    designs = {key: Design.of(loads(str(one.finding.text), f"{key}.yaml")) for key, one in best.items()}
    results = {key: with_load_warnings(recorded(measure(design))) for key, design in designs.items()}
    return [
        Answer(one.entrant.topology, link_name(one.entrant.output), results[key], tuple(one.entrant.types))
        for key, one in best.items()
    ]
