"""Every reader either reads a damaged file or refuses it with one line."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import msvrp
from msvrp.config.run import load_run_config
from tests.io.stops import STOPS_CSV
from tests.io.test_matrices import REPLY, WITH_IDS
from tests.io.test_tables import GERMAN
from tests.support import SMALL_VRP

PIECES = [
    *(char.encode() for char in ",;\t\n\r \"'.-+e#:[]{}&*!|0179²٣é\0"),
    *(b"", b"\xff", b"\xff\xfe", b"nan", b"inf", b"null", b"1e999", b"9" * 5000, b"depot", b"sep="),
]
edits = st.lists(
    st.tuples(st.floats(0, 1), st.sampled_from([0, 0, 1, 3, 30]), st.sampled_from(PIECES)),
    min_size=1,
    max_size=5,
)


def with_matrix(path):
    (path.parent / "s.csv").write_text("id,lat,lon,qty\ndepot,50,4,0\n007,50,5,1\nb,51,4,1\n")
    return msvrp.read(path.parent / "s.csv", capacity=2, distances=path)


def of_stop_list(path):
    return msvrp.read_routes(path, msvrp.Instance([0, 1, 1], 2, [(0, 0)] * 3))


READERS = {
    "a.csv": (STOPS_CSV, lambda path: msvrp.read(path, capacity=2000)),
    "german.csv": (GERMAN, lambda path: msvrp.read(path, capacity=2000, depot="50,4")),
    "a.vrp": (SMALL_VRP, msvrp.read),
    "matrix.csv": (WITH_IDS, with_matrix),
    "osrm.json": (json.dumps(REPLY), with_matrix),
    "a.sol": ("Route #1: 1 2\nRoute #2: 3 4\nCost 46\n", msvrp.read_routes),
    "list.csv": ("route,order,id\n1,1,2\n1,2,1\n", of_stop_list),
    "a.yaml": (
        "instance: a.csv\ntime_limit: 1m30s\ndepot: [50, 4]\ncolumns: {demand: w}\nM: 5\n",
        lambda path: load_run_config(path, {}),
    ),
}


def damaged(text, changes):
    content = bytearray(text.encode())
    for share, length, piece in changes:
        start = int(share * len(content))
        content[start : start + length] = piece
    return content


@pytest.mark.parametrize("name", READERS)
@settings(max_examples=300)
@given(changes=edits)
def test_damage_is_read_or_refused(tmp_path, name, changes):
    text, reader = READERS[name]
    (tmp_path / name).write_bytes(damaged(text, changes))
    try:
        reader(tmp_path / name)
    except msvrp.InputError as error:
        message = str(error)
    else:
        return
    assert "\n" not in message
    assert len(message) < 500 + len(str(tmp_path))
