import pytest

import psalm
from tests.support.specs import four_bar


@pytest.fixture
def read(tmp_path):
    """Save a table as path.csv, and read the targets of a goal in a spec in mm."""

    def read_targets(content, targets="path.csv", goal="point: C"):
        (tmp_path / "path.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        spec = psalm.loads(
            four_bar(more=f"synthesis:\n  goals:\n    - {{{goal}, targets: {targets}}}"), folder=tmp_path
        )
        return [target.model_dump(exclude_unset=True) for target in spec.synthesis.goals[0].targets]

    return read_targets
