import json

import numpy as np
import pandas
import pytest

import msvrp
from msvrp import InputError
from tests.io.stops import write_sheets

MATRIX = [[0, 1.5, 2], [3, 0, np.inf], [5, 6, 0]]
WITH_IDS = ",b,depot,007\n007,inf,3,0\ndepot,2,0,1.5\nb,0,5,6\n"
SAVED = {
    "bare": "0,1.5,2\n3,0,inf\n5,6,0\n",
    "spaces": "0  1.5 2\n3 0   inf\n5 6 0\n",
    "decimal commas": "0;1,5;2\n3;0;null\n5;6;0\n",
    "empty diagonal": ",1.5,2\n3,,inf\n5,6,\n",
    "ids": WITH_IDS,
    "a title and a corner": "Distances in km\n\nfrom/to" + WITH_IDS,
    "no corner": WITH_IDS[1:],
    "a closing comma": WITH_IDS.replace("\n", ",\n"),
    "zeros lost": WITH_IDS.replace("007", "7"),
    "ids on top": "b,depot,007\n0,5,6\n2,0,1.5\ninf,3,0\n",
    "ids at the side": "b,0,5,6\ndepot,2,0,1.5\n007,inf,3,0\n",
    "more stops": ",z,b,depot,007\nz,0,9,9,9\n007,9,inf,3,0\ndepot,9,2,0,1.5\nb,9,0,5,6\n",
}
REPLY = {
    "code": "Ok",
    "distances": [[0, 1.5, 2], [3, 0, None], [5, 6, 0]],
    "durations": [[0, 10, 20], [30, 0, None], [50, 60, 0]],
    "sources": [{"location": [4, 50 + k / 10], "distance": 3, "name": ""} for k in range(3)],
}


@pytest.fixture
def read(folder):
    (folder / "s.csv").write_text("id,qty\ndepot,0\n007,1\nb,1\n")

    def call(content=None, **options):
        if content is not None:
            (folder / "m").write_text(content if isinstance(content, str) else json.dumps(content))
        return msvrp.read("s.csv", capacity=2, **{"distances": "m"} | options)

    return call


@pytest.mark.parametrize("text", SAVED.values(), ids=SAVED)
def test_a_matrix_is_matched_by_id_or_else_by_position(read, text):
    assert read(text).distances.tolist() == MATRIX


def test_a_depot_whose_id_is_a_unit_is_no_row_of_units(read, folder):
    (folder / "s.csv").write_text("id,qty\nH,\n007,1\nb,1\n")
    instance = read(WITH_IDS.replace("depot", "H"))
    assert (instance.ids[instance.depot], instance.distances.tolist()) == ("H", MATRIX)


def test_arrays_frames_and_spreadsheets(read, folder):
    np.save("m.npy", np.float32(MATRIX))
    write_sheets(folder / "m.xlsx", {"km": [line.split(",") for line in WITH_IDS.split()]})
    frame = pandas.DataFrame(MATRIX, *[["depot", "007", "b"]] * 2).iloc[[2, 0, 1], [1, 2, 0]]
    for source in ("m.npy", "m.xlsx", MATRIX, frame, pandas.DataFrame(MATRIX)):
        assert read(distances=source, durations=source).durations.tolist() == MATRIX


def test_an_osrm_reply_has_both_matrices_and_null_is_no_road(read):
    instance = read(REPLY)
    assert (instance.distances.tolist(), instance.durations[2, 1]) == (MATRIX, 60)
    assert msvrp.solve(instance, iterations=50).routes == [[2, 1]]
    assert len(msvrp.solve(read(max_duration=100), iterations=50).routes) == 2


def test_a_reply_without_distances_or_out_of_order_gets_a_notice(read, folder, caplog):
    (folder / "s.csv").write_text("lat,lon,qty,service_min\n50,4,0,0\n50.1,4,1,2\n50.2,4,1,2\n")
    instance = read(REPLY | {"distances": None})
    assert (instance.distances[2, 1], instance.service_times[1]) == (60, 120)
    assert "the cost is driving time" in caplog.text
    assert "order" not in caplog.text
    read(REPLY | {"sources": REPLY["sources"][::-1]})
    assert "point 1 is 22 km from the stop 0" in caplog.text


FAULTS = [
    (WITH_IDS.replace(",b,", ",c,"), "the stop 'b' is not among its ids"),
    (",depot,007\ndepot,0,1\n007,1,0", "the stop 'b' is not among its ids"),
    (WITH_IDS.replace("\nb,", "\n007,"), "the id '007' heads 2 rows or columns"),
    (WITH_IDS.replace("5,6", "5"), "m, row 4: it has 3 cells, but most rows have 4"),
    (WITH_IDS.replace("5,6", "5,"), "m, row 4: the value from b to 007 is empty"),
    (WITH_IDS.replace("5,6", "5,far"), "m, row 4: the value from b to 007 is 'far'"),
    (WITH_IDS.replace("5,6", "5,-6"), "m: from b to 007 it has -6"),
    ("0,1\n1,0", "it has 2 rows of 2 cells; 3 stops"),
    ({"code": "NoTable"}, "its code is 'NoTable'"),
    ({"distances": [[0, 1], [1, 0]]}, "the matrix is 2 by 2, but there are 3 stops"),
    ({"distances": [[0, 1, 2], [1, 0], [1, 2, 0]]}, "its row 2 does not hold 3 numbers"),
    ({"distances": [["a"]]}, "no table reply of OSRM"),
    (REPLY | {"destinations": REPLY["sources"][::-1]}, "sources and destinations differ"),
]


@pytest.mark.parametrize(("content", "cause"), FAULTS, ids=[cause for _, cause in FAULTS])
def test_faults_are_named(read, content, cause):
    with pytest.raises(InputError) as refusal:
        read(content)
    assert cause in str(refusal.value)


def test_a_pickled_array_is_not_loaded(read):
    np.save("m.npy", np.array(MATRIX, dtype=object))
    with pytest.raises(InputError, match=r"no \.npy file of numbers"):
        read(distances="m.npy")
