from tests.support.fuzzing import trial


def test_damaged_input_ends_in_a_result_or_a_clear_refusal(tmp_path):
    outcomes = {trial(seed, tmp_path) for seed in range(300)}
    assert outcomes == {(kind, end) for kind in ("spec", "table", "formula") for end in ("accepted", "refused")}


def test_so_do_damaged_measures_and_requirements(tmp_path):
    assert {trial(seed, tmp_path, "measures")[1] for seed in range(30)} == {"accepted", "refused"}


def test_so_do_damaged_gears_actuators_motions_and_groups(tmp_path):
    assert {trial(seed, tmp_path, "mechanism")[1] for seed in range(30)} == {"accepted", "refused"}


def test_so_do_damaged_loads_and_their_tables(tmp_path):
    assert {trial(seed, tmp_path, "loads")[1] for seed in range(12)} == {"accepted", "refused"}
    assert {trial(seed, tmp_path, "load table")[1] for seed in range(40)} == {"accepted", "refused"}


def test_so_do_damaged_drawings_and_their_options(tmp_path):
    for kind in ("drawn", "a.svg", "a.dxf"):
        assert {trial(seed, tmp_path, kind)[1] for seed in range(20)} == {"accepted", "refused"}
