"""A pressure that depends on which rows were sampled is not called ok."""

import warnings

import mudrock as mr


def test_in_a_well_with_scarce_shale_thinning_moves_no_ok_row_and_the_band_holds_the_others(data):
    table, site = mr.read_table(data / "wells" / "field" / "torosa1.las"), mr.Site(air_gap=22, water_depth=480)
    with warnings.catch_warnings(action="ignore"):
        whole, third = (mr.pressure(mr.read_well(rows, site=site)).to_frame() for rows in (table, table.iloc[1::3]))
    whole = whole.loc[third.index]
    moved = (third["pore_pressure"] / whole["pore_pressure"] - 1).abs()
    assert moved.max() > 0.05
    assert (whole["status"] == "ok").sum() > 20
    assert moved[whole["status"] == "ok"].max() <= 0.03
    assert third["pore_pressure"].between(whole["pore_pressure_p10"] - 0.05, whole["pore_pressure_p90"] + 0.05).all()
