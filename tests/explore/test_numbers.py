import numpy as np
import pandas as pd
import pytest

import mudrock as mr
from mudrock.explore.numbers import crossplot, waves
from mudrock.explore.numbers.tracks import Tracks


def impedance(porosity):
    return (5 - 4 * porosity) * (2.65 - 1.6 * porosity)


def test_a_log_is_drawn_by_depth_and_broken_at_its_gaps(files, session_of):
    depth = np.append(np.arange(300.0), [900, 901])[::-1]
    tracks = Tracks(session_of(files[0], pd.DataFrame({"depth (m)": depth, "porosity": depth / 5000})).run())
    drawn = tracks.curves("vp_model")["model"]
    np.testing.assert_allclose(drawn, 5 - 4 * np.append(np.arange(300), [np.nan, 900, 901]) / 5000)
    assert tracks.place(tracks.nearest(700)) == "900 m"


def test_the_template_follows_the_sliders(files, session_of):
    session = session_of(files[0], ratio=2)
    lines = crossplot.template(session, session.run().run, "Vp/Vs against impedance")
    (line,) = [line for line in lines if (line.family, line.label) == (1, "4")]
    assert (line.x[0], line.x[-1]) == pytest.approx((impedance(0), impedance(0.3)))
    assert line.y == pytest.approx(2)


def test_avo_starts_from_the_contrast_of_impedance(files, session_of):
    depth = np.arange(40.0)
    well = pd.DataFrame({"depth (m)": depth, "porosity": np.where(depth < 20, 0.1, 0.3)})
    found = waves.reflections(Tracks(session_of(files[0], well).run()), np.array([20, 30, 0]))
    upper, lower, cap = impedance(0.1), impedance(0.3), 3 * 2.4
    expected = [(lower - upper) / (lower + upper), 0, (upper - cap) / (upper + cap)]
    assert found.model[:, 0] == pytest.approx(expected, abs=1e-9)
    assert found.capped.tolist() == [False, False, True]
    assert np.isnan(found.measured).all()


def test_the_pole_figure_of_a_rock_without_vti_symmetry(tmp_path, session_of):
    stiffness = np.diag([90.0, 40, 10, 3, 4, 5]).tolist()
    (tmp_path / "r.toml").write_text(f"[materials.rock]\nstiffness = {stiffness}\ndensity = 2.5")
    rock = waves.rock_of(session_of(tmp_path / "r.toml").run().run, np.array([0]))[0]
    cells, values = pd.DataFrame(waves.pole_cells()), waves.pole_values(rock, "Vp")
    for inclination, azimuth, modulus in ((0, 0, 10), (90, 0, 90), (90, 90, 40)):
        cell = np.hypot(cells["inclination"] - inclination, cells["azimuth"] - azimuth).idxmin()
        assert values[cell] == pytest.approx((modulus / 2.5) ** 0.5, rel=0.01)
    assert (cells["outer"] ** 2 - cells["inner"] ** 2) @ (cells["end"] - cells["start"]) / 2 == pytest.approx(np.pi)


def test_plugs_show_their_velocities_at_their_angles(session_of):
    plugs = pd.DataFrame({"porosity": [0.1], "clay": [0.5], "vp0": [3.5], "vp45": [3.8], "vsh90": [2.4]})
    tracks = Tracks(session_of("shale", plugs).run())
    assert sorted(waves.measured_at_angles(tracks, 0)) == [(0, 3.5), (45, 3.8), (90, 2.4)]
    assert waves.rock_of(tracks.run, np.array([0])).vp == pytest.approx(mr.Recipe.load("shale").run(plugs)["vp_model"])


def test_the_crossplot_shows_thomsens_parameters(tmp_path, session_of):
    (tmp_path / "r.toml").write_text(
        '[inputs]\nclay = { quantity = "clay" }\n[measured]\nepsilon = { quantity = "epsilon" }\n'
        'gamma = { quantity = "gamma" }\n[parameters]\nc44 = 10\n[materials.rock]\n'
        'c11 = "30 * (1 + clay)"\nc33 = 30\nc44 = "c44"\nc66 = "c44 * (1 + 1.2 * clay)"\nc13 = 10\ndensity = 2.5'
    )
    plugs = pd.DataFrame({"clay": [0.2, 0.6], "epsilon": [0.11, 0.28], "gamma": [0.1, 0.4]})
    session = session_of(tmp_path / "r.toml", plugs)
    outcome = session.run()
    found = crossplot.points(Tracks(outcome), "γ against ε")
    expected = {"x_model": [0.1, 0.3], "y_model": [0.12, 0.36], "x_measured": [0.11, 0.28], "y_measured": [0.1, 0.4]}
    assert found == {name: pytest.approx(values) for name, values in expected.items()}
    lines = crossplot.template(session, outcome.run, "γ against ε")
    assert lines
    for line in lines:
        assert line.y == pytest.approx(1.2 * line.x)
