import codecs
import math

import pytest

import psalm
from tests.support.specs import edited, four_bar, line_of, text_of

BASE = four_bar(more="points:\n  - {arc: B-P, link: coupler, length: 50, angle: 30}\ninput: {step: 5}")


def values(spec):
    return {slot.name: slot.written.value for slot in spec.dimensions.slots}


@pytest.mark.parametrize(
    ("old", "new", "marker", "cause", "mend"),
    [
        ("length: 120", "lenght: 120", "lenght", "unknown key 'lenght'", "'length'"),
        ("units: mm", "unit: mm", "unit:", "unknown key 'unit'", "'units'"),
        ("{step: 5}", "{form: 5}", "form", "unknown key 'form'", "'from'"),
        ("length: 120", "length:120", "length:120", "unknown key", "space after the colon"),
        ("length: 120", "length: 120,5", "120,5", "unknown key '5'", "decimal point"),
        ("length: 120", "length: '120,5'", "120,5", "not a number", "decimal point"),
        ("length: 120", "length: .nan", ".nan", "not a number", "Write a number"),
        ("length: 120", "length: 1:30", "1:30", "not a number", "Write a number"),
        ("length: 120", "length: 1e999", "1e999", "too large", "within"),
        ("length: 120", "length: -120", "-120", "cannot be negative", "0 or more"),
        ("length: 120", "length: 120°", "120°", "not a unit", "mm"),
        ("length: 120", "length: [20, 60]", "[20, 60]", "cannot be a list", "min: 20"),
        ("length: 120", "length: {min: 20}", "min: 20", "both bounds", "min and max"),
        ("length: 120", "length: {min: 60, max: 20}", "min: 60", "above max", "Swap"),
        ("length: 120", "length: {value: 5, min: 20, max: 60}", "value: 5", "outside its bounds", "widen"),
        ("length: 120", "length: {value: 120, tol: -1}", "tol", "negative", "size"),
        ("length: 120", "length: reach", "reach", "neither a number nor a parameter", "parameters"),
        ("length: 120", "length: ", "B-C", "has no value", "Give it one"),
        ("length: 120", "length: 120, length: 130", "130", "repeated", "Keep one"),
        ("length: 120", "length: !!python/object/apply:os.getcwd []", "python", "tag", "Remove"),
        ("length: 120}", "length: 120", "B-C", "not valid YAML", "brackets"),
        ("length: 120", "length: *long", "*long", "no complete anchor", "&long"),
        ("angle: 30", "angle: 30, x: 1, y: 2", "B-P", "dimensioned twice", "not both"),
        ("arc: B-C", "arc: BC", "BC", "not an arc", "A-B"),
        ("link: rocker, ", "", "C-D", "does not name its link", "link:"),
        ("closure: 1", "closure: left", "left", "closure cannot be", "1, -1 or any"),
        ("units: mm", "units: inch", "inch", "units cannot be", "'in'"),
        ("D: [100, 0]", "D: [100]", "frame", "needs two values", "[a, b]"),
        ("D: [100, 0]", "D: [100,5, 0]", "frame", "has 3 items", "decimal points"),
        ("step: 5", "step: 0", "step", "never reaches", "above 0"),
        ("step: 5", "step: 1e-9", "step", "steps", "larger step"),
        ("psalm: 1", "psalm: 2", "psalm", "version 1, not 2", "upgrade"),
        ("      - D-A", "\t- D-A", "D-A", "tab", "spaces"),
    ],
)
def test_a_fault_is_reported_with_line_cause_and_mend(old, new, marker, cause, mend):
    text = edited(BASE, old, new)
    with pytest.raises(psalm.SpecError) as caught:
        psalm.loads(text, "leg.yaml")
    assert str(caught.value).startswith(f"leg.yaml:{line_of(text, marker)}: ")
    assert cause in caught.value.cause
    assert mend in caught.value.mend


@pytest.mark.parametrize("text", ["", "# nothing\n", "- 1\n- 2\n", "just words", "name: x\n", "psalm: 1\n", "\0\1\2"])
def test_what_is_not_a_spec_is_refused(text):
    with pytest.raises(psalm.SpecError):
        psalm.loads(text)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("1e2", 100),
        ("1e-3", 0.001),
        (".5", 0.5),
        ("045", 45),
        ("+45.", 45),
        ("'45'", 45),
        ("2 in", 50.8),
        ("3cm", 30),
    ],
)
def test_lengths_mean_what_they_say(written, meant):
    assert values(psalm.loads(edited(BASE, "length: 50", f"length: {written}")))["B-P length"] == pytest.approx(meant)


@pytest.mark.parametrize(
    ("written", "meant"), [("30°", 30), ("0.5 rad", math.degrees(0.5)), ("-.5", -0.5), ("\u221230", -30)]
)
def test_angles_mean_what_they_say(written, meant):
    assert values(psalm.loads(edited(BASE, "angle: 30", f"angle: {written}")))["B-P angle"] == pytest.approx(meant)


def test_names_stay_names():
    text = edited(BASE, "A:", "ON:", "A-", "ON-", "-A", "-ON", "D", "NO", "B", "1", "crank", "кривошип")
    analysis = psalm.analyze(psalm.loads(text))
    assert set(analysis.points) == {"ON", "NO", "1", "C", "P"}
    assert "кривошип" in analysis.links


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, line_end):
    text = edited(BASE, "angle: 30", "angle:\t30°", "units: mm", "name: Grübler \t\nunits: mm")
    path = tmp_path / "spec.yaml"
    path.write_bytes(codecs.encode(text.replace("\n", line_end), encoding))
    spec = psalm.load(path)
    assert spec.name == "Grübler"
    assert values(spec) == values(psalm.loads(BASE))


@pytest.mark.parametrize(
    "name", ["Кривошип".encode("cp1251"), "曲柄".encode("gbk"), "クランク".encode("cp932"), "é ".encode() + b"\xe9"]
)
def test_names_in_another_code_page_are_refused_rather_than_garbled(tmp_path, name):
    (tmp_path / "spec.yaml").write_bytes(b"name: " + name + b"\n" + BASE.encode())
    with pytest.raises(psalm.SpecError, match=r"spec.yaml:1: .* Save it as UTF-8"):
        psalm.load(tmp_path / "spec.yaml")


def test_an_alias_bomb_is_refused():
    levels = [f"k{n}: &k{n} [{', '.join([f'*k{n - 1}'] * 9)}]" for n in range(1, 12)]
    with pytest.raises(psalm.SpecError, match="aliases"):
        psalm.loads("\n".join(["psalm: 1", "k0: &k0 1", *levels]))


def test_deep_nesting_is_refused():
    with pytest.raises(psalm.SpecError, match="nested"):
        psalm.loads("psalm: " + "[" * 5000 + "]" * 5000)


def test_free_dimensions_come_in_file_order_and_a_parameter_counts_once():
    text = text_of("fbar-2").replace("parameters: {tilt: {min: -180, max: 180}}\n", "")
    dimensions = psalm.loads(text + "parameters: {tilt: {min: -180, max: 180}}\n").dimensions
    assert [dimensions.slots[index].name for index in dimensions.free] == [
        *("A x", "A y", "A-D length", "A-B length", "B-C length", "C-D length", "B-P x", "B-P y"),
        *("goal 1 angle_offset", "tilt"),
    ]


@pytest.mark.parametrize(
    ("parameters", "changes", "cause"),
    [
        ("{p: 30}", ("length: 50", "length: p", "angle: 30", "angle: p"), "both as a length and as an angle"),
        ("{p: 30°}", ("length: 50", "length: p"), "not a unit"),
        ("{p: {value: 900, min: 0, max: 400}}", ("length: 50", "length: p"), "outside its bounds"),
        ("{p: {min: 1, max: 2}}", (), "nothing uses it"),
    ],
)
def test_a_misused_parameter_is_refused(parameters, changes, cause):
    with pytest.raises(psalm.SpecError, match=cause):
        psalm.loads(edited(BASE, *changes) + f"parameters: {parameters}\n")


@pytest.mark.parametrize(
    ("written", "angles"),
    [
        ("{from: 0, to: 10, step: 4}", [0, 4, 8, 10]),
        ("{from: 0, to: 0.3, step: 0.1}", [0, 0.1, 0.2, 0.3]),
        ("{from: 90, to: 0, step: 45}", [90, 45, 0]),
        ("{from: 40, to: 40}", [40]),
        ("{}", list(range(361))),
    ],
)
def test_input_includes_both_ends(written, angles):
    assert psalm.loads(edited(BASE, "{step: 5}", written)).drive.positions().tolist() == pytest.approx(angles)
