import errno
import os
import shutil
import sys

import pandas as pd
import pytest

from mudrock import InputError, write_table
from mudrock.io.output import refuse_overwrite, written_whole


def write_half(path, failure):
    with written_whole(path) as draft:
        draft.write_text("half")
        raise failure


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(errno.ENOSPC, "full")])
def test_a_failure_leaves_the_earlier_output_and_no_litter(saved, tmp_path, failure):
    path = saved("earlier")
    with pytest.raises(type(failure)) as caught:
        write_half(path, failure)
    assert path.read_text() == "earlier"
    assert list(tmp_path.iterdir()) == [path]
    assert getattr(caught.value, "filename", str(path)) == str(path)


def test_a_link_is_written_through_and_permissions_are_kept(saved, tmp_path):
    path = saved("earlier")
    path.chmod(0o640)
    (tmp_path / "link.csv").symlink_to(path)
    write_table(pd.DataFrame({"a": [1]}), tmp_path / "link.csv")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("a\n1\n", 0o640)


def test_an_input_is_recognised_under_any_name(saved, tmp_path):
    path = saved("input")
    (tmp_path / "soft.csv").symlink_to(path)
    (tmp_path / "hard.csv").hardlink_to(path)
    for name in ("table.csv", "soft.csv", "hard.csv"):
        with pytest.raises(InputError, match="is an input"):
            refuse_overwrite([None, tmp_path / name], [path])


@pytest.mark.parametrize(
    ("names", "message"), [(["a", "a"], "two outputs"), (["."], "folder"), (["no/a"], "no folder")]
)
def test_outputs_that_cannot_be_written_are_refused_first(tmp_path, names, message):
    with pytest.raises(InputError, match=message):
        refuse_overwrite([tmp_path / name for name in names], [])


def test_an_unknown_format(tmp_path):
    with pytest.raises(InputError, match="must end in"):
        write_table(pd.DataFrame({"a": [1]}), tmp_path / "out.xls")


@pytest.mark.skipif(sys.platform == "win32", reason="There, drafts are cleared by their age alone.")
def test_a_dead_runs_draft_is_cleared_and_a_live_one_is_kept(tmp_path):
    with written_whole(tmp_path / "live.csv") as live:
        live.write_text("half")
        # A copy is what a killed run leaves: the same files, and nobody holds the lock.
        dead, foreign, old = (
            shutil.copytree(live.parent, tmp_path / f".mudrock-{letter * 8}") for letter in ("a", "b", "c")
        )
        for folder in (foreign, old):
            (folder / ".mudrock.lock").write_text("another machine\n")
        for path in (old, *old.iterdir(), live.parent, *live.parent.iterdir()):
            os.utime(path, (0, 0))
        write_table(pd.DataFrame({"a": [1]}), tmp_path / "other.csv")
        assert [path.exists() for path in (live, dead, foreign, old)] == [True, False, True, False]
    assert (tmp_path / "live.csv").read_text() == "half"
