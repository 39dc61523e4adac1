import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mudrock as mr
from mudrock.io.tables import lines


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.floats())
def test_rounding_keeps_nine_digits_of_any_number(value):
    [short] = lines.rounded(np.array([value])).tolist()
    assert short == pytest.approx(value, rel=5.1e-9, abs=0, nan_ok=True)
    if 1e-13 < abs(value) < 1e8:
        assert float(f"{short:.8e}") == short


@pytest.mark.parametrize("suffix", ["las", "csv"])
def test_results_are_rounded_and_the_users_curves_are_not(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(lines, "_BATCH", 7)
    random = np.random.default_rng(0)
    own = {"DEPT": 1000 + np.arange(30) / 7, "odd": random.normal(size=30) * 10.0 ** np.arange(-15, 15)}
    table = pd.DataFrame(own)
    table.attrs["units"] = {"DEPT": "m"}
    result = np.where(np.arange(30) == 3, np.nan, np.pi * 10.0 ** np.linspace(-13, 12, 30))
    status = pd.Categorical(["ok"] * 29 + ["=odd, and last"])
    mr.read_well(table).with_step("made", {"result": result}, status=status).save(tmp_path / f"out.{suffix}")
    back = mr.read_well(tmp_path / f"out.{suffix}").table
    assert all((back[name] == values).all() for name, values in own.items())
    assert back["result"][:20].tolist() == pytest.approx([float(f"{x:.8e}") for x in result[:20]], 1e-15, 0, True)
    assert back["status"].tolist() == status.tolist()
    if suffix == "las":
        assert "e" not in (tmp_path / "out.las").read_text().partition("~ASCII")[2]
