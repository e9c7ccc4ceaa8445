"""A damaged compile cache is never run and never stops the work. Each `entry(...)` stands for a new process."""

import errno
import os
import shutil
from pathlib import Path

import pytest

from psalm.kinematics import notice
from psalm.kinematics.compiling import cache_folder, entry

FACTOR = 0x1234567


def scaled(value):
    return value * FACTOR


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("PSALM_CACHE_DIR", str(tmp_path))
    yield tmp_path
    cache_folder.cache_clear()


def compiles(value=3):
    """Whether a new process gives the notice that it is compiling. Its answer must be right either way."""
    cache_folder.cache_clear()
    notices = []
    with notice.on_compiling(notices.append):
        assert entry(scaled)(value) == value * FACTOR
    return bool(notices)


def change_the_machine_code(path):
    content, factor = path.read_bytes(), FACTOR.to_bytes(4, "little")
    middle = len(content) // 2
    changed = content.replace(factor, (FACTOR + 1).to_bytes(4, "little"))
    # Not every processor keeps the factor in one piece.
    path.write_bytes(changed if factor in content else content[:middle] + b"\1\2\3" + content[middle + 3 :])


def make_unreadable(path):
    """A link to itself, since permissions do not stop root."""
    path.unlink()
    path.symlink_to(path.name)


DAMAGE = {
    "empty": lambda path: path.write_bytes(b""),
    "truncated": lambda path: os.truncate(path, path.stat().st_size // 2),
    "garbage": lambda path: path.write_bytes(bytes(range(256)) * 9),
    "changed": change_the_machine_code,
    "unreadable": make_unreadable,
    "a folder": lambda path: (path.unlink(), path.mkdir()),
    "missing": Path.unlink,
}


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_compiled_again_and_mended(cache, ending, damage):
    assert compiles()
    [file] = cache.rglob(f"*.{ending}")
    DAMAGE[damage](file)
    assert compiles()
    assert not compiles()


@pytest.mark.parametrize("pattern", ["*", "*/*"])
def test_a_file_in_place_of_a_folder_is_mended(cache, pattern):
    assert compiles()
    [folder] = cache.glob(pattern)
    shutil.rmtree(folder)
    folder.write_text("in the way")
    assert compiles()
    assert list(folder.rglob("*.nbc"))
    assert not compiles()


def fill_the_disk(patch, ending):
    def replace(draft, path, replace=os.replace):
        if str(path).endswith(ending):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        replace(draft, path)

    patch.setattr(os, "replace", replace)


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_full_disk_is_told_of_and_the_work_goes_on(cache, ending, caplog):
    with pytest.MonkeyPatch.context() as patch:
        fill_the_disk(patch, ending)
        assert compiles()
    assert f"cannot be kept in {cache_folder()}: No space left" in caplog.text
    assert not list(cache.rglob("*.tmp.*"))
    assert compiles()
    assert not compiles()


def test_code_for_other_argument_types_is_not_taken_after_a_failed_save(cache):
    assert compiles(3)
    next(cache.rglob("*.nbi")).unlink()
    with pytest.MonkeyPatch.context() as patch:
        fill_the_disk(patch, "nbc")
        assert compiles(0.5)
    assert compiles(0.5)
