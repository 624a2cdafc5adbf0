"""The wiring diagram, measured from its SVG."""

import random
import re
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest

import doems
from doems.exports import fit_network, wiring_svg
from doems.exports.network import Arrow, Network
from doems.exports.wiring import neighbourhood, opening_part
from doems.exports.wiring.layout import lay_out
from tests.library.test_exports import HOSTILE


def network_of(names, pairs, weights=(1,)):
    edges = [
        Arrow(a, b, "+-?"[k % 3], weights[k % len(weights)], f"{a} to {b}")
        for k, (a, b) in enumerate(pairs)
    ]
    return Network(2, 2, tuple(names), {}, edges)


def groups(svg, kind):
    return [g for g in ElementTree.fromstring(svg) if kind in g.get("class", "").split()]


def curve(edge):
    numbers = re.findall(r"([\d.]+),([\d.]+)", edge[2].get("d"))
    z, t = [complex(float(x), float(y)) for x, y in numbers], np.linspace(0, 1, 100)
    pieces = [
        (1 - t) ** 3 * a + 3 * t * (1 - t) ** 2 * b + 3 * t**2 * (1 - t) * c + t**3 * d
        for a, b, c, d in zip(z[::3], z[1::3], z[2::3], z[3::3], strict=False)
    ]
    return np.concatenate(pieces)


def inside(points, node, margin):
    x, y, width, height = (float(node[1].get(name)) for name in ("x", "y", "width", "height"))
    across, down = abs(points.real - x - width / 2), abs(points.imag - y - height / 2)
    return (across < width / 2 + margin) & (down < height / 2 + margin)


@pytest.mark.parametrize("seed", range(3))
def test_edges_join_their_own_nodes_and_pass_through_none(seed):
    generator = random.Random(seed)
    names = [f"gene{k}" + "_with a long name" * (k % 10 < seed) for k in range(30)]
    pairs = generator.sample([(a, b) for a in names for b in names], 80)
    network = network_of(names, pairs, (1, 0.9, 0.6, 0.2))
    svg = wiring_svg(network)
    nodes = {node.get("data-node"): node for node in groups(svg, "node")}
    assert (list(nodes), len(groups(svg, "edge"))) == (names, 80)
    for edge in groups(svg, "edge"):
        points = curve(edge)
        assert inside(points[0], nodes[edge.get("data-source")], 6)
        assert inside(points[-1], nodes[edge.get("data-target")], 15)
        assert not any(inside(points, node, -2).any() for node in nodes.values())
    lay_out.cache_clear()
    assert svg == wiring_svg(network)


def test_a_shuffled_tree_is_untangled():
    names = [f"N{k}" for k in range(20)]
    pairs = [(names[(k - 1) // 2], names[k]) for k in range(1, 20)]
    random.Random(0).shuffle(names)
    curves = [curve(edge) for edge in groups(wiring_svg(network_of(names, pairs)), "edge")]
    assert sum(abs(a[:, None] - b).min() < 1.5 for a, b in combinations(curves, 2)) <= 1


def test_signals_flow_down_from_treatments_and_a_doubtful_edge_has_its_figure():
    network = network_of("DCBAT", ["TA", "AB", "BC", "CB", "AD"], (1, 0.72, 0.45, 0.5, 0.3))
    pair = Arrow("B", "C", "+", 0.95, "B and C", "undirected")
    rules = dict.fromkeys("ABCD")
    svg = wiring_svg(network._replace(rules=rules, treatments=("T",), undirected=[pair]))
    y = {node.get("data-node"): float(node[1].get("y")) for node in groups(svg, "node")}
    assert y["T"] < y["A"] < y["B"] < y["C"] and y["T"] < y["D"]
    figures = [edge[-1].text for edge in groups(svg, "edge")]
    assert figures == ["30%", "72%", "95%", None]
    assert "treatment" in svg and "direction unknown" in svg


def test_the_threshold_hides_edges_and_moves_nothing():
    pairs = ["AB", "BC", "CC", "CA"]
    network = network_of("ABC", pairs, (0.836, 0.499, 0.1, 0.09))
    edges = groups(wiring_svg(network), "edge")
    shown = {edge.get("data-weight"): edge.get("display") for edge in edges}
    assert shown == {"0.83": None, "0.49": "none", "0.10": "none"}
    assert wiring_svg(network).replace(' display="none"', "") == wiring_svg(network, 0.1)


def test_a_fit_shows_every_edge_and_speaks_of_no_probability():
    fit = doems.fit(doems.parse_experiments("A,B,C,D,Y'\n0,0,0,1,0\n1,1,1,1,1\n0,0,0,0,1"))
    svg = wiring_svg(fit_network(fit))
    assert [len(groups(svg, f"edge-{status}")) for status in ("every", "some")] == [1, 3]
    assert not re.search("probab|display", svg)
    assert all(words in svg for words in ("input only", "output only", "in some models"))


def test_a_dense_fit_is_cut_to_its_heaviest_edges_and_says_so():
    names = [f"N{k}" for k in range(16)]
    network = network_of(names, [(a, b) for a in names for b in names], (1, 1, 0.4))
    svg = wiring_svg(network._replace(weights="share_of_bases"))
    edges = groups(svg, "edge")
    assert [edge.get("data-weight") for edge in edges] == ["1.00"] * 80
    assert "only the 80 heaviest of 256 edges" in svg
    for end in ("data-source", "data-target"):
        assert {edge.get(end) for edge in edges} == set(names)
    assert len(groups(wiring_svg(network), "edge")) == 256


def test_names_stay_text_and_a_lone_node_is_drawn():
    svg = wiring_svg(network_of(HOSTILE, [HOSTILE[:2], HOSTILE[2:]]))
    for node, name in zip(groups(svg, "node"), HOSTILE, strict=True):
        assert node.get("data-node") == node[0].text == name
        assert "".join(line.text for line in node[2:]).replace(" ", "") == name.replace(" ", "")
    assert len(groups(wiring_svg(network_of("A", [])), "node")) == 1


def test_a_large_network_opens_on_its_strongest_edges_or_on_one_nodes_neighbours():
    names = tuple(f"<n{k}>" for k in range(200))
    edges = [Arrow(names[k // 3], names[k + 1], "+", 1 - k / 250, "") for k in range(199)]
    network = Network(2, 2, names, {}, edges)
    strongest = opening_part(network)
    assert strongest.arrows == edges[:25] and strongest.nodes == names[:26]
    assert "only the 25 strongest of 199 edges" in wiring_svg(network, part=strongest)
    around = neighbourhood(network, "<N5>")
    assert around.nodes == tuple(names[k] for k in (1, 5, 16, 17, 18))
    assert len(groups(wiring_svg(network, part=around), "edge")) == 4
    small = network._replace(variables=names[:10], edges=edges[:9])
    assert opening_part(small) == (names[:10], edges[:9], "")
