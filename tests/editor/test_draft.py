"""Edits by place. PyYAML's own loader says what the result means."""

import random
from pathlib import Path

import pytest
import yaml

from psalm.editing.draft import Draft, Lines
from psalm.editing.merging import merged_lines

TEXT = """\
# heading
top: {a: 1, b: [2, 3]}   # flow
list:
  # before the first
  - x: 1       # one
    y: 2
  - {x: 3}     # three
  - [4, 5]
flush:
- a
- b
spread: [
  [0, 0],   # start
  [1, 1]
]
empty: {}
nothing:
last: end  # no line end"""


def draft(text=TEXT):
    return Draft.of(text, "spec.yaml", Path())


def read(text):
    return yaml.load(text, yaml.BaseLoader)


@pytest.mark.parametrize(
    ("place", "data", "old", "new"),
    [
        (("top", "b", 1), 4.5, "[2, 3]", "[2, 4.5]"),
        (("top", "c"), "x, y", "3]}", '3], c: "x, y"}'),
        (("list", 0, "z"), [1, 2], "    y: 2\n", "    y: 2\n    z: [1, 2]\n"),
        (("list", 3), {"x": 1e-7}, "  - [4, 5]\n", "  - [4, 5]\n  - {x: 1.0e-07}\n"),
        (("flush", 2), "c", "- b\n", "- b\n- c\n"),
        (("spread", 2), [2, 2], "  [1, 1]\n", "  [1, 1],\n  [2, 2]\n"),
        (("empty", "k"), "null", "empty: {}", 'empty:\n  k: "null"'),
        (("nothing",), True, "nothing:", "nothing: true"),
        (("new", "deep"), Lines(k=1), "no line end", "no line end\nnew:\n  deep:\n    k: 1"),
    ],
)
def test_a_value_is_put_in_and_nothing_else_changes(place, data, old, new):
    assert draft().put(place, data).text == TEXT.replace(old, new)


@pytest.mark.parametrize(
    ("place", "old", "new"),
    [
        (("top", "a"), "{a: 1, b", "{b"),
        (("top", "b"), ", b: [2, 3]", ""),
        (("list", 0, "x"), "x: 1       # one\n    y", "y"),
        (("list", 1), "  - {x: 3}     # three\n", ""),
        (("list", 1, "x"), "{x: 3}", "{}"),
        (("flush",), "flush:\n- a\n- b\n", ""),
        (("nothing",), "nothing:\n", ""),
    ],
)
def test_a_value_is_removed_with_no_more_than_its_own_comment(place, old, new):
    assert draft().remove(place).text == TEXT.replace(old, new)


def test_any_run_of_edits_means_what_it_should():
    def places(data, place=()):
        for key in data if isinstance(data, dict) else range(len(data)) if isinstance(data, list) else ():
            yield data, key, (*place, key)
            yield from places(data[key], (*place, key))

    for seed in range(30):
        chance, edited = random.Random(seed), draft(TEXT.replace("nothing:\n", ""))
        expected = read(edited.text)
        for step in range(12):
            holder, key, place = chance.choice(
                [one for one in places(expected) if one[2] != ("last",)] or [(expected, "k", ("k",))]
            )
            new = chance.choice(["w", ["p", "q"], {"m": "n"}, [{"m": "n"}, {"o": ["p"]}], {"m": [{"n": "a b"}]}])
            if step % 3 == 0 and place != ("k",):
                edited = edited.remove(place)
                del holder[key]
            elif step % 3 == 1 and isinstance(holder, list):
                edited = edited.append(place[:-1], new)
                holder.append(new)
            else:
                key = f"k{step}" if step % 3 == 1 else key
                edited, holder[key] = edited.put((*place[:-1], key), new), new
            assert read(edited.text) == expected
        assert edited.text.startswith("# heading\n")


def test_an_alias_is_written_out_only_if_the_edit_would_reach_it():
    text = "a: &shared {value: 40}\nb: *shared\nc: 1\n"
    assert draft(text).put(("c",), 2).text == text.replace("c: 1", "c: 2")
    for key, other in ("ab", "ba"):
        assert read(draft(text).put((key, "value"), 50).text) == {
            key: {"value": "50"},
            other: {"value": "40"},
            "c": "1",
        }


def test_edits_of_different_lines_merge_and_those_of_one_line_do_not():
    base = "a\nb\nc\nd\n"
    assert merged_lines(base, "A\nb\nc\nd\n", "a\nb\nd\ne\n") == "A\nb\nd\ne\n"
    assert merged_lines(base, "a\nB\nc\nd\n", "a\nB\nc\nD\n") == "a\nB\nc\nD\n"
    assert merged_lines(base, "a\nB\nc\nd\n", "a\nbb\nc\nd\n") is None
    assert merged_lines(base, base + "x\n", base + "y\n") is None
