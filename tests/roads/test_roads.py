"""The real OSRM, on the generated town and on Monaco."""

import json
import pickle
import re
import shlex
import sys
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest

import msvrp
from msvrp.report.geojson import routes_geojson
from msvrp.roads import programs, router
from msvrp.roads.streets import simplified, streets_around
from tests.roads.town import BLOCK_KM, kilometres, place, write_stops, write_town

PARIS = 48.85, 2.35
SOLVE = "solve s.csv --roads town.osm.pbf --iterations 200"


def blocks(count):
    return pytest.approx(count * BLOCK_KM, rel=0.01)


def drawn_lines(text):
    features = json.loads(text)["features"]
    return [
        (np.array(one["geometry"]["coordinates"])[:, ::-1], one["properties"])
        for one in features
        if one["geometry"]["type"] == "LineString"
    ]


def test_distances_follow_the_streets_in_kilometres_and_hours(town):
    write_stops(depot=place(0, 0), A=place(0, 3), B=place(2, 2), twin=place(2, 2))
    instance = msvrp.read("s.csv", roads=town)
    assert instance.distances[0].tolist() == [0, blocks(3), blocks(4), blocks(4)]
    assert instance.distances[1, 0] == blocks(5)  # around the one-way street
    assert instance.distances[2, 3] == instance.durations[2, 3] == 0
    assert 15 < instance.distances[0, 1] / instance.durations[0, 1] < 40


def test_a_speed_replaces_only_the_times(town):
    instance = msvrp.read(write_stops(depot=place(1, 0), A=place(2, 3)), roads=town, speed=10)
    assert instance.arc_durations(0, 1) == blocks(0.4)


def test_each_vehicle_keeps_to_the_roads_of_its_profile(cli, town):
    Path("s.csv").write_text(
        "id,lat,lon,skills\ndepot,{},{},\nA,{},{},small\nB,{},{},heavy".format(
            *place(1, 4), *place(1, 6), *place(1, 6)
        )
    )
    Path("v.csv").write_text("id,skills,profile\nvan,small,\nlorry,heavy,Truck")
    assert cli(f"{SOLVE} --vehicles v.csv -o a.geojson").status == 0
    lines = drawn_lines(Path("a.geojson").read_text())
    assert {about["vehicle"]: (kilometres(line), about["distance"]) for line, about in lines} == {
        "van": (blocks(4), blocks(4)),
        "lorry": (blocks(16), blocks(16)),
    }


def test_a_walker_takes_the_footpath(town):
    write_stops(depot=place(4, 0), A=place(6, 0))
    assert msvrp.read("s.csv", roads=town, profile="foot").distances[0, 1] == blocks(2)
    with pytest.raises(msvrp.InputError, match=r"customer A .* 44\d m from a road; .*max_snap"):
        msvrp.read("s.csv", roads=town, max_snap=0.1)


@pytest.mark.parametrize(
    ("point", "reason"),
    [
        (PARIS, "it is 175 km from a road"),
        (place(9, 9), "no road leads there"),
        (place(2, 3)[::-1], "its latitude and longitude look swapped"),
    ],
)
def test_a_stop_out_of_reach_is_refused_by_name_or_left_out(cli, town, point, reason):
    write_stops(depot=place(1, 1), A=place(2, 2), B=place(3, 2), lost=point)
    cli(SOLVE)
    error = cli(SOLVE).refusal()
    assert all(text in error for text in ("customer lost", reason, "--allow-unserved"))
    result = json.loads(cli(f"{SOLVE} --allow-unserved --json -o a.html -o a.gpx").out)
    [unserved] = result["unserved"]
    assert (unserved["id"], result["cost"]) == ("lost", blocks(6))
    assert reason in unserved["reason"]


def test_a_depot_far_from_a_road_is_always_refused(town):
    write_stops(depot=PARIS, A=place(2, 2))
    with pytest.raises(msvrp.InputError, match="the depot cannot be reached: it is 175 km"):
        msvrp.read("s.csv", roads=town, allow_unserved=True)


def test_the_advice_for_swapped_columns_works(cli, town):
    write_stops(depot=place(1, 1)[::-1], A=place(2, 2)[::-1])
    advice = re.search("swapped.*; give (.*)", cli(f"{SOLVE} --allow-unserved").err)[1]
    assert json.loads(cli(f"{SOLVE} {advice} --json").out)["cost"] == blocks(4)


def test_a_problem_for_vroom_gets_metres_and_seconds(cli, town):
    home, job = place(1, 4)[::-1], place(1, 6)[::-1]
    problem = {
        "vehicles": [
            {"id": 1, "start": home, "end": home, "skills": [1]},
            {"id": 2, "start": home, "profile": "truck", "skills": [2]},
        ],
        "jobs": [{"id": k, "location": job, "skills": [k]} for k in (1, 2)]
        + [{"id": 3, "location": PARIS[::-1]}],
    }
    Path("p.json").write_text(json.dumps(problem))
    assert cli("solve p.json --roads town.osm.pbf --iterations 99 -o a.vroom.json").status == 0
    answer = json.loads(Path("a.vroom.json").read_text())
    routes = {route["vehicle"]: route for route in answer["routes"]}
    assert [routes[k]["distance"] for k in (1, 2)] == [blocks(4000), blocks(8000)]
    assert 80 < routes[1]["duration"] == routes[1]["cost"] < 250
    assert [task["id"] for task in answer["unassigned"]] == [3]


def test_a_table_is_answered_in_vrooms_units_too(cli, town):
    write_stops(depot=place(1, 1), A=place(1, 3))
    cli(f"{SOLVE} -o a.vroom.json")
    summary = json.loads(Path("a.vroom.json").read_text())["summary"]
    assert summary["distance"] == blocks(4000)
    assert 80 < summary["duration"] < 250


def test_gpx_has_the_stops_and_the_track(cli, town):
    write_stops(**{"depot": place(0, 0), "<A&\x01": place(0, 3)})
    assert cli(f"{SOLVE} -o a.gpx").status == 0
    root = ElementTree.parse("a.gpx").getroot()
    assert root.tag == "{http://www.topografix.com/GPX/1/1}gpx"
    assert [one.tag.split("}")[1] for one in root] == ["metadata", "wpt", "wpt", "rte", "trk"]
    assert [one.text for one in root.findall(".//{*}rtept/{*}name")] == ["depot", "<A&�", "depot"]
    track = [(one.get("lat"), one.get("lon")) for one in root.findall(".//{*}trkpt")]
    assert kilometres(track) == blocks(8)


def test_a_stored_result_is_drawn_on_its_roads_or_else_straight(town, caplog):
    instance = msvrp.read(write_stops(depot=place(1, 1), A=place(2, 2)), roads=town)
    result = pickle.loads(pickle.dumps(msvrp.solve(instance, iterations=1)))
    assert kilometres(drawn_lines(routes_geojson(result))[0][0]) == blocks(4)
    instance = msvrp.read(write_stops(depot=place(1, 1), A=place(3, 3)), roads=town)
    town.unlink()
    [(line, _)] = drawn_lines(routes_geojson(msvrp.solve(instance, iterations=1)))
    assert len(line) == 3
    assert "drawn as straight lines" in caplog.text


def test_a_config_finds_its_extract_beside_itself(cli, osrm, folder):
    (folder / "plan").mkdir()
    write_town(folder / "plan/town.osm")
    write_stops("plan/s.csv", depot=place(1, 1), A=place(2, 2))
    Path("plan/a.yaml").write_text("instance: s.csv\nroads: {bicycle: town.osm}\niterations: 9")
    assert json.loads(cli("run plan/a.yaml --json").out)["cost"] == blocks(4)


def test_no_time_limit_counts_the_roads(cli, town, monkeypatch):
    an_hour_later = SimpleNamespace(perf_counter=iter([0, 3600]).__next__)
    monkeypatch.setattr(router, "time", an_hour_later)
    write_stops(depot=place(1, 1), A=place(2, 2))
    result = json.loads(cli(f"{SOLVE} --json").out)
    assert result["reading"]["road_seconds"] == 3600
    assert result["seconds"] < 0


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--roads absent.pbf", "absent.pbf: cannot be read"),
        ("--roads s.csv", "no OpenStreetMap extract"),
        ("--roads .", "a folder or a device"),
        ("--roads cut.pbf", "cut.pbf: cannot be prepared for car"),
        ("--roads empty.osm", "empty.osm: cannot be prepared for car"),
        ("--roads town.osm.pbf --profile trock", "did you mean truck"),
        ("--roads town.osm.pbf --distances s.csv", "roads or distances, not both"),
        ("--roads town.osm.pbf --column x=lon --column y=lat", "--column longitude=lon"),
        ("--roads town.osm.pbf --roads town.osm.pbf", "once for each profile"),
        ("--roads ftp://127.0.0.1", "as in http://HOST"),
        ("--roads http://me:secret@127.0.0.1", "with no user"),
        ("--profile truck", "profile is for roads"),
    ],
)
def test_refusals(cli, town, flags, cause):
    write_stops(depot=place(1, 1), A=place(2, 2))
    Path("cut.pbf").write_bytes(town.read_bytes()[:-40])
    Path("empty.osm").write_text('<osm version="0.6"/>')
    outcome = cli(f"solve s.csv {flags}")
    assert outcome.status == 2
    assert cause in outcome.err.splitlines()[-1]
    assert "secret" not in outcome.err


def test_too_many_stops_are_refused_before_any_preparation(cli, town, monkeypatch):
    monkeypatch.setenv("MSVRP_CACHE", "cache")
    write_stops(depot=place(1, 1), **{f"s{k}": place(2, 2) for k in range(5000)})
    assert "may be 5,000 stops and depots, not 5,001" in cli(SOLVE).refusal()
    assert not Path("cache").exists()
    assert "no latitudes" in cli("solve small.vrp --roads town.osm.pbf").refusal()


def test_missing_programs_get_a_command_for_this_python(cli, town, monkeypatch):
    monkeypatch.setattr(programs, "_folders", lambda: ["."])
    write_stops(depot=place(1, 1), A=place(2, 2))
    words = shlex.split(cli(SOLVE).refusal().partition("install them with: ")[2])
    assert (words[:4], words[-1]) == ([sys.executable, "-m", "pip", "install"], "osrm-bindings")
    if sys.version_info < (3, 12):
        monkeypatch.undo()
        assert f"{words[words.index('--target') + 1]}/osrm/bin" in programs._folders()


def test_streets_are_simplified_and_cut_to_the_area(town):
    streets = streets_around(town, np.array([place(1, 1)]))
    assert (np.bincount(streets.kinds).tolist(), set(streets.sizes)) == ([1, 13, 0, 0, 1], {2})
    corner = np.array([[0, 0], [1, 0.05], [2, 0], [2, 1], [2, 2], [5, 5], [6, 7], [5, 5]])
    assert np.flatnonzero(~simplified(corner, np.array([5, 3]), 0.1)).tolist() == [1, 3]


def test_in_monaco_each_drawn_route_is_as_long_as_its_cost(osrm, folder, public_instances):
    points = np.random.default_rng(0).uniform((43.728, 7.414), (43.748, 7.432), (150, 2))
    write_stops(depot=(43.7285, 7.415), **{f"s{k}": point for k, point in enumerate(points)})
    roads = public_instances / "osm/monaco.osm.pbf"
    instance = msvrp.read("s.csv", roads=roads, capacity=20, allow_unserved=True)
    result = msvrp.solve(instance, iterations=2000)
    lines = drawn_lines(routes_geojson(result))
    assert len(result.unserved) < 10
    assert sum(about["distance"] for _, about in lines) == pytest.approx(result.cost)
    for line, about in lines:
        assert kilometres(line) == pytest.approx(about["distance"], rel=0.01)
