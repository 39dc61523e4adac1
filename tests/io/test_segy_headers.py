"""SEG-Y by the byte positions of revisions 1 and 2. The files are synthetic, and are put together byte by byte."""

import struct
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mudrock import InputError, ModelWarning
from mudrock.io.seismic.gathers import read_gather
from mudrock.io.seismic.segy import SegyFile

WAVES = np.random.default_rng(0).normal(0, 1000, (4, 200)).round()
REVISION_1, REVISION_2 = {3501: ("B", 1)}, {3501: ("B", 2), 3297: ("I", 0x01020304)}
END = "((SEG: EndText))".ljust(3200)


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def block(size, fields, order=">"):
    made = bytearray(size)
    for byte, (kind, value) in fields.items():
        struct.pack_into(order + kind, made, byte - 1, value)
    return bytes(made)


def write(traces=WAVES, binary=(), header=lambda n: {}, *, kind="f4", order=">", texts=b"", extra=b"", trailer=b""):
    """Four traces serve as angles of 0 to 30 degrees, and as a grid of two lines by two."""
    code = {"f4": 5, "f8": 6, "i2": 3, "i4": 2}[kind]
    parts = [block(3600, {3217: ("H", 4000), 3221: ("H", len(traces[0])), 3225: ("h", code), **dict(binary)}, order)]
    parts.append(texts)
    for n, trace in enumerate(traces):
        own = {29: ("h", 1), 37: ("i", 10 * n), 115: ("H", len(trace)), 189: ("i", n // 2), 193: ("i", n % 2)}
        parts += [block(240, own | header(n), order), extra, np.asarray(trace, order + kind).tobytes()]
    (path := Path("phit.sgy")).write_bytes(b"".join(parts) + trailer)
    return path


def cube(path, **how):
    pytest.importorskip("xarray")
    from mudrock.volumes.segy import Survey

    return Survey({"phit": path}, **how).dataset()


@pytest.mark.parametrize("order", "><")
@pytest.mark.parametrize(
    ("binary", "how"),
    [
        ({}, {"kind": "f8"}),
        ({}, {"kind": "i4"}),
        ({3221: ("H", 0)}, {}),
        ({3505: ("h", 77), 3507: ("i", 5), 3529: ("i", 9)}, {}),
        (REVISION_1 | {3505: ("h", 2)}, {"texts": b"\x40" * 6400}),
        (REVISION_1 | {3505: ("h", -1)}, {"texts": b"\x40" * 3200 + END.encode("cp500")}),
        (REVISION_2 | {3505: ("h", -1)}, {"texts": END.encode()}),
        (REVISION_2 | {3521: ("Q", 3700)}, {"texts": b"x" * 100}),
        (REVISION_2 | {3221: ("H", 7), 3269: ("i", 200)}, {"header": lambda n: {115: ("H", 0)}}),
        (REVISION_2 | {3217: ("H", 1), 3273: ("d", 4000)}, {}),
        (REVISION_2 | {3507: ("i", 2)}, {"extra": bytes(480)}),
        (REVISION_2 | {3502: ("B", 1), 3507: ("H", 1), 3509: ("H", 9)}, {"extra": bytes(240)}),
        (REVISION_2 | {3529: ("i", 2)}, {"trailer": b"x" * 6400}),
        (REVISION_2 | {3529: ("i", -1), 3513: ("Q", 4)}, {"trailer": END.encode()}),
    ],
)
def test_every_layout_gives_the_same_gather_and_cube(binary, how, order):
    gather, volume = read_gather(path := write(binary=binary, order=order, **how)), cube(path)
    assert (gather.angles.tolist(), gather.time[:2].tolist()) == ([0, 10, 20, 30], [0, 4])
    np.testing.assert_array_equal(gather.traces, WAVES)
    np.testing.assert_array_equal(volume["phit"].values.reshape(4, -1), WAVES)
    np.testing.assert_array_equal(volume["z"], gather.time)


def test_the_first_extra_header_overrides_the_standard_one():
    extra = block(240, {161: ("d", 435000.125), 169: ("d", 6478000.5), 233: ("8s", b"SEG00001")})
    volume = cube(write(binary=REVISION_2 | {3507: ("i", 1)}, header=lambda n: {181: ("i", 7)}, extra=extra))
    assert (volume["cdp_x"][1, 1], volume["cdp_y"][1, 1]) == (435000.125, 6478000.5)


@pytest.mark.parametrize(
    ("times", "start"),
    [({109: 4005, 215: -10}, 400.5), ({109: 40, 215: 10}, 400), ({105: -500}, 500), ({105: -500, 109: 500}, 500)],
)
def test_the_start_is_the_scaled_delay_or_else_comes_from_the_lag(times, start):
    path = write(binary=REVISION_1, header=lambda n: {byte: ("h", value) for byte, value in times.items()})
    assert read_gather(path).time[0] == cube(path)["z"][0] == start


@pytest.mark.parametrize(("delay", "shorter"), [(40, 0), (41, 0), (40, 9)])
def test_each_trace_of_a_gather_has_its_own_delay_and_length(delay, shorter):
    def pulse(time):
        return np.exp(-(((time - 400) / 20) ** 2))

    traces = [pulse(delay * n + 4 * np.arange(200 - shorter * n)) for n in range(4)]
    gather = read_gather(write(traces, header=lambda n: {109: ("h", delay * n)}))
    np.testing.assert_allclose(gather.traces, np.tile(pulse(gather.time), (4, 1)), atol=1e-4)


@pytest.mark.parametrize("kind", [2, 3, 6])
def test_a_trace_that_is_not_live_counts_for_nothing(kind):
    path, notes = write(header=lambda n: {109: ("h", 100)} if n else {29: ("h", kind), 37: ("i", 10)}), []
    gather, volume = read_gather(path, notes), cube(path)
    assert (gather.angles.tolist(), gather.time[0], "left out 1 of 4" in notes[0]) == ([10, 20, 30], 100, True)
    assert (np.isnan(volume["phit"][..., 0]).values.tolist(), volume["z"][0]) == ([[True, False], [False, False]], 100)


def test_the_weight_scales_integers_and_is_doubted_in_floats():
    weights = {"header": lambda n: {169: ("h", 8 + n)}}
    expected = WAVES / np.array([[256], [512], [1024], [2048]])
    np.testing.assert_array_equal(read_gather(write(kind="i2", **weights)).traces, expected)
    with pytest.warns(ModelWarning, match="trace weight of 8"):
        np.testing.assert_array_equal(read_gather(write(**weights)).traces, WAVES)


@pytest.mark.parametrize(("interval", "kind"), [(5, 25), (5, 1), (5000, 25), (5000, 1)])
def test_a_depth_cube_has_its_step_and_its_unit(interval, kind):
    path = write(binary=REVISION_2 | {3217: ("H", interval), 3255: ("h", 2)}, header=lambda n: {29: ("h", kind)})
    z = cube(path, in_depth=kind != 25)["z"]
    assert (z.values[:2].tolist(), z.attrs["units"]) == ([0, 5], "ft")
    assert kind == 25 or "units" not in cube(path)["z"].attrs


def test_a_recipe_reads_a_depth_in_feet_as_the_same_depth_in_metres(cli):
    xr, found = pytest.importorskip("xarray"), []
    for system, start, step in ((1, 1524, 3048), (2, 5000, 10000)):
        binary = {3217: ("H", step), 3255: ("h", system)}
        path = write(np.full((4, 3), 3.0), binary, lambda n, start=start: {109: ("h", start)})
        given = [f"--set={each}" for each in ("vs=1.6", "density=2.25", "porosity=0.25", "clay=0.1", "new_gas=0.5")]
        columns = "--column", f"vp={path}", "--column", "depth=z"
        code, _, errors = cli("run", "fluid-substitution", path, *columns, *given, "-o", "out.nc")
        assert code == 0, errors
        found.append(xr.load_dataset("out.nc")["density_model"].values)
    np.testing.assert_allclose(*found, rtol=1e-6)


def test_mislabelled_floats_are_read_as_what_they_are():
    segyio, porosity = pytest.importorskip("segyio"), np.tile(np.linspace(0.28, 0.1, 20, dtype="f4"), (4, 1))
    with pytest.warns(ModelWarning, match="not normalised"):
        np.testing.assert_array_equal(read_gather(write(porosity, {3225: ("h", 1)})).traces, porosity)
    with pytest.warns(ModelWarning, match="If 0.25 is right"):
        read_gather(write(np.tile([0.2, 0.25, 0.3], (4, 1)), {3225: ("h", 1)}))

    with segyio.open(path := write(binary={3225: ("h", 1)}), "r+", ignore_geometry=True) as file:
        file.trace = WAVES.astype("f4")
    np.testing.assert_array_equal(read_gather(path).traces, WAVES)
    path.write_bytes(path.read_bytes()[:3224] + b"\0\5" + path.read_bytes()[3226:])
    with pytest.warns(ModelWarning, match="read as IBM"):
        np.testing.assert_array_equal(read_gather(path).traces, WAVES)


@pytest.mark.parametrize(
    ("binary", "header", "message"),
    [
        ({3225: ("h", 7)}, {}, "3-byte integers"),
        ({3297: ("I", 0x02010403)}, {}, "swapped in pairs"),
        (REVISION_2 | {3513: ("Q", 5)}, {}, "cut short"),
        (REVISION_1 | {3505: ("h", -1)}, {}, "no end"),
        ({3217: ("H", 0)}, {}, "no sample interval"),
        ({}, {117: ("H", 2000)}, "two sample intervals"),
        ({}, {29: ("h", 25)}, "is in depth"),
        ({}, {29: ("h", 2)}, "no live trace"),
    ],
)
def test_what_cannot_be_a_gather_is_named(binary, header, message):
    with pytest.raises(InputError, match=message):
        read_gather(write(binary=binary, header=lambda n: header))


@settings(
    max_examples=150, derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture]
)
@given(
    st.dictionaries(st.integers(3216, 3300) | st.integers(3500, 3532) | st.integers(3628, 3820), st.integers(0, 255))
)
def test_damaged_headers_are_refused_or_give_traces_that_fit_in_the_file(damage):
    content = bytearray((path := write(WAVES[:, :20], REVISION_2)).read_bytes())
    for place, value in damage.items():
        content[place] = value
    path.write_bytes(content)
    try:
        with warnings.catch_warnings(action="ignore", category=ModelWarning):
            gather, file = read_gather(path), SegyFile(path)
    except InputError:
        return
    assert file.count * (240 + file.samples) <= len(content) - 3600
    assert np.isfinite(gather.time).all()
    assert np.isfinite(gather.traces).all()
