"""The server's guards, its file and its child processes."""

import base64
import codecs
import http.client
import io
import json
import time
from pathlib import Path

import ezdxf
import numpy as np
import psutil
import pytest

import psalm
from psalm.editor.file import SpecFile
from psalm.editor.server import MOST_BODY_BYTES
from psalm.errors import PsalmError
from tests.support.editor import serving
from tests.support.specs import edited, text_of


@pytest.fixture
def server(tmp_path):
    (tmp_path / "spec.yaml").write_text(text_of("four-bar"), encoding="utf-8")
    with serving(tmp_path / "spec.yaml") as running:
        yield running


def send(server, request, given=None, token=None, body=None, **headers):
    connection = http.client.HTTPConnection(*server.server_address, timeout=30)
    body = body or (None if given is None else json.dumps(given))
    headers = {"Content-Type": "application/json"} | {name.replace("_", "-"): text for name, text in headers.items()}
    connection.request(
        "POST" if body else "GET", f"/key/{server.token if token is None else token}/{request}", body, headers
    )
    response = connection.getresponse()
    content = response.read()
    connection.close()
    return response.status, json.loads(content) if "json" in response.getheader("Content-Type") else content


def test_it_listens_only_on_the_loopback_address(server):
    assert server.server_address[0] == "127.0.0.1"


def test_no_request_is_answered_without_the_token_or_from_another_site(server, tmp_path):
    version = send(server, "read", {})[1]["version"]
    own = f"127.0.0.1:{server.server_port}"
    wrongs = [{"token": ""}, {"token": server.token[:-1]}, {"token": "%C3%A9"}, {"Host": "site.invalid"}]
    wrongs += [{"Origin": origin} for origin in ("http://site.invalid", "null", "http://127.0.0.1:1", f"https://{own}")]
    for request, given in (("", None), ("editor/main.js", None), ("save", {"text": "gone", "version": version})):
        assert [send(server, request, given, **wrong)[0] for wrong in wrongs] == [403] * len(wrongs)
    assert (tmp_path / "spec.yaml").read_text("utf-8") == text_of("four-bar")
    assert send(server, "read", {}, Origin=f"http://{own}")[0] == send(server, "editor/main.js")[0] == 200


def test_only_its_own_scripts_are_served(server):
    for request in (
        "editor/server.py",
        "editor/../spec/model.py",
        "../spec.yaml",
        "spec.yaml",
        "parts/x",
        "report.html",
    ):
        assert send(server, request)[0] == 404
    assert [send(server, request, {})[0] for request in ("_given", "__init__", "file", "")] == [404] * 4


def test_bad_bodies_are_refused(server):
    assert send(server, "read", {}, Content_Type="text/plain")[0] == 415
    assert send(server, "read", {}, Content_Length=str(MOST_BODY_BYTES + 1))[0] == 413
    assert [send(server, "read", body=body)[0] for body in ("{", "[]", "[" * 100_000)] == [400] * 3
    text = text_of("four-bar")
    edits = [
        {"do": "_whole"},
        {"do": "move"},
        {"do": "move", "joint": "A", "to": [1e99, 0]},
        {"do": "value", "place": [], "text": ""},
    ]
    for given in ({}, {"text": text, "at": float("nan")}, *({"text": text, "edit": edit} for edit in edits)):
        assert "fault in PSALM" not in send(server, "show", given)[1]["refusal"]["text"]


def test_saving_never_overwrites_an_outside_edit_or_another_file(server, tmp_path):
    version = send(server, "read", {})[1]["version"]
    (tmp_path / "spec.yaml").write_text("theirs", encoding="utf-8")
    assert send(server, "save", {"text": "mine", "version": version})[1] == {"conflict": True}
    assert [send(server, "save_copy", {"text": "mine"})[1]["name"] for _ in "12"] == [
        "spec-copy.yaml",
        "spec-copy-2.yaml",
    ]
    assert {path.name: path.read_text("utf-8") for path in tmp_path.iterdir()} == {
        "spec.yaml": "theirs",
        "spec-copy.yaml": "mine",
        "spec-copy-2.yaml": "mine",
    }


def test_a_new_sheet_is_saved_only_under_a_plain_unused_name(command, tmp_path):
    (tmp_path / "linkage.yaml").write_text("taken", encoding="utf-8")
    file = SpecFile.opened(None)
    assert file.path == tmp_path / "linkage-2.yaml"
    for name in ("../out.yaml", str(tmp_path / "whole.yaml"), ".hidden", "linkage"):
        with pytest.raises(PsalmError, match=r"plain name|exists already"):
            file.save("mine", "", name)
    file.save("mine", "", "leg.sh")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["leg.sh.yaml", "linkage.yaml"]


def test_an_example_opens_under_its_name_and_a_wrong_name_is_refused(command, tmp_path):
    file = SpecFile.opened(Path("jansen-leg"))
    assert (file.path, *file.read()) == (tmp_path / "jansen-leg.yaml", text_of("jansen-leg"), "")
    for name, words in (
        ("jansen", "Did you mean 'jansen-leg'"),
        ("no/leg.yaml", "no folder"),
        ("leg.txt", ".yaml"),
        (".", "not a file"),
    ):
        run = command("edit", name, "--no-browser")
        assert run.status == 2 and words in run.err


@pytest.mark.parametrize(
    ("mark", "encoding", "ends"),
    [
        (b"", "utf-8", ["\r\n"]),
        (codecs.BOM_UTF8, "utf-8", ["\n"]),
        (codecs.BOM_UTF16_LE, "utf-16-le", ["\r\n"]),
        (codecs.BOM_UTF16_BE, "utf-16-be", ["\n"]),
        (codecs.BOM_UTF32_LE, "utf-32-le", ["\r"]),
        (b"", "utf-16-le", ["\n"]),
        (b"", "cp1252", ["\r\n", "\r\n", "\n"]),
    ],
)
def test_a_file_is_saved_in_its_own_encoding_and_line_ends(tmp_path, desk, mark, encoding, ends):
    def written(text):
        lines = (line + ends[rank % len(ends)] for rank, line in enumerate(text.splitlines()))
        return mark + "".join(lines).encode(encoding)

    text, path = "# Größe ± 30°\n" + text_of("sketch"), tmp_path / "own.yaml"
    path.write_bytes(written(text))
    file = SpecFile.opened(path)
    read = file.read()
    assert read.text == text
    assert file.save(desk(read.text).move("D", 105 + 0j).text, read.version) == ([], file.version)
    assert path.read_bytes() == written(text.replace("D: [100", "D: [105"))


def test_text_that_the_old_encoding_cannot_hold_is_saved_as_utf_8(tmp_path):
    (path := tmp_path / "own.yaml").write_bytes(("# 30°\n" + text_of("sketch")).encode("cp1252"))
    file = SpecFile.opened(path)
    notes, _ = file.save(text := "# θ\n" + file.read().text, file.version)
    assert "UTF-8" in notes[0] and psalm.load(path).text == text


def test_a_dxf_file_is_traced_in_the_specs_units(server):
    drawing, text = ezdxf.new(units=ezdxf.units.IN), io.StringIO()
    drawing.modelspace().add_line((0, 0), (2, 1))
    drawing.write(text)
    given = {"name": "base.dxf", "content": base64.b64encode(text.getvalue().encode()).decode(), "units": "mm"}
    found = send(server, "trace", given)[1]
    assert found["scaled"] and np.allclose(found["lines"], [[[0, 0], [50.8, 25.4]]])
    assert "not a whole DXF" in send(server, "trace", given | {"content": "AAAA"})[1]["refusal"]["text"]


def test_synthesis_gives_answers_in_the_users_own_text(server):
    text = edited(text_of("four-bar"), "value: 40, tol: 0.05}}", "min: 10, max: 50}}  # to choose")
    send(server, "start", {"task": "synthesize", "text": text + "synthesis: {require: max(B.x) = 33}\n", "step": 0.5})
    send(server, "stop", {"keep_best": True})
    while send(server, "poll", {})[1]["job"]["state"] == "finishing":
        time.sleep(0.05)
    best = send(server, "answers", {})[1]["answers"][0]
    assert best["name"] == "Four-bar, crank-rocker" and "{value: 33.0, min: 10, max: 50}}  # to choose" in best["text"]


def is_at_work(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_stop_ends_a_search_and_all_its_workers(server, tmp_path):
    before = set(psutil.Process().children(recursive=True))
    given = {"task": "search", "text": text_of("search-path"), "links": 10, "seconds": 600}
    assert send(server, "start", given)[1]["job"]["state"] == "running"
    assert "running already" in send(server, "start", given)[1]["refusal"]["text"]
    while len(family := set(psutil.Process().children(recursive=True)) - before) < 3:
        assert send(server, "poll", {})[1]["job"]["state"] == "running"
        time.sleep(0.05)
    assert send(server, "stop", {})[1]["job"]["state"] == "stopped"
    patience = time.monotonic() + 15
    while any(map(is_at_work, family)):
        assert time.monotonic() < patience
        time.sleep(0.02)
    assert [path.name for path in tmp_path.iterdir()] == ["spec.yaml"]


def test_a_save_that_fails_names_the_file(server, tmp_path):
    (tmp_path / "spec.yaml").unlink()
    tmp_path.rmdir()
    why = send(server, "save", {"text": "mine", "version": ""})[1]["refusal"]["text"]
    assert why.startswith("cannot write spec.yaml: there is no folder")
