"""One small graph in every format."""

from pathlib import Path

from ffp.graphs.read import read_graph
from ffp.graphs.read_options import ReadOptions

# A triangle with a tail, under three sets of labels.
SHAPE = [(0, 1), (0, 2), (1, 2), (2, 3)]
FROM_0, FROM_1, NAMES = "0123", "1234", ["007", "NA", "José Núñez", "x"]
GML_NODES = "".join(f' node [ id {i} label "{name}" ]\n' for i, name in enumerate(NAMES))
XML_EDGES = "".join(f'<edge source="n{u}" target="n{v}"/>\n' for u, v in SHAPE)
FILES = {
    "benchmark": (FROM_0, "42\n4\n4\ndegree\n1\n2 \n0 1\n0 2\n1 2\n2 3\n"),
    "snap": (FROM_0, "# Directed graph\n# FromNodeId\tToNodeId\n0\t1\n1\t0\n0\t2\n1\t2\n2\t3\n"),
    "konect": (FROM_1, "% sym positive\n% 5 4 4\n1 2 1 99\n1 2 1 98\n1 3 1 97\n2 3 2 9\n3 4 1 5\n"),
    "networkx": (FROM_0, "0 1 {'weight': 3, 'a': 1}\n0 2 {}\n1 2 {}\n2 3 {}\n"),
    "csv": (NAMES, "source,target\n007,NA\n007,José Núñez\nNA,José Núñez\nJosé Núñez,x\n"),
    "tsv": (NAMES, "007\tNA\n007\tJosé Núñez\nNA\tJosé Núñez\nJosé Núñez\tx\n"),
    "matrix": ("abcd", ",a,b,c,d\na,0,1,1,0\nb,1,0,1,0\nc,1,1,0,1\nd,0,0,1,0\n"),
    "mtx": (
        FROM_1,
        "%%MatrixMarket matrix coordinate pattern symmetric\n%\n4 4 4\n2 1\n3 1\n3 2\n4 3\n",
    ),
    "dimacs": (FROM_1, "c a comment\np edge 4 4\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n"),
    "metis": (FROM_1, "% a comment\n4 4\n2 3\n1 3\n1 2 4\n3\n"),
    "metis-weighted": (FROM_1, "4 4 11\n9 2 5 3 5\n9 1 5 3 5\n9 1 5 2 5 4 5\n9 3 5\n"),
    "pajek": (
        NAMES,
        '*Vertices 4\n1 "007" 0.1 0.2\n2 NA\n3 "José Núñez"\n4 "x"\n'
        "*Arcs\n*Edges\n1 2\n1 3\n2 3\n3 4\n",
    ),
    "pajek-lists": (FROM_1, "*Vertices 4\n*Edgeslist\n1 2 3\n3 2 4\n"),
    "gml": (
        NAMES,
        "graph [\n"
        + GML_NODES
        + "".join(f" edge [ source {u} target {v} ]\n" for u, v in [*SHAPE, (0, 1)])
        + "]\n",
    ),
    "graphml": (
        NAMES,
        '<graphml>\n<key id="d0" for="node" attr.name="name"/>\n<graph edgedefault="undirected">\n'
        + "".join(
            f'<node id="n{i}"><data key="d0">{x}</data></node>\n' for i, x in enumerate(NAMES)
        )
        + XML_EDGES
        + "</graph>\n</graphml>\n",
    ),
    "gexf": (
        NAMES,
        '<gexf version="1.3">\n<graph>\n<nodes>\n'
        + "".join(f'<node id="n{i}" label="{name}"/>\n' for i, name in enumerate(NAMES))
        + f"</nodes>\n<edges>\n{XML_EDGES}</edges>\n</graph>\n</gexf>\n",
    ),
    "adjlist": ("abcd", "#x.py\n# GMT Mon Jan  5 10:00:00 2026\n# \na b c\nb c\nc d\nd\n"),
    "pace": (FROM_1, "c a comment\np tw 4 4\n1 2\n1 3\n2 3\n3 4\n"),
    "dot": (
        NAMES,
        'strict graph "G" {\n node [shape=box]; rankdir=LR // a comment\n'
        ' 007 -- {NA:e; "José Núñez"}\n'
        ' subgraph s { NA -- "José " + "Núñez" -- x [label=<<b>hi</b>>, color="red"] }\n}\n',
    ),
    "json": (
        "abcd",
        '{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}, {"name": "d"}],\n"links": [\n'
        + ",\n".join(f'{{"source": {u}, "target": {v}}}' for u, v in SHAPE)
        + "]}\n",
    ),
    "graph6": (FROM_0, "Cx\n"),
    "sparse6": (FROM_0, ":CcM\n"),
    "tgf": (NAMES, "1 007\n2 NA\n3 José Núñez\n4 x\n#\n1 2 knows\n1 3\n2 3\n3 4\n"),
    "lgl": ("abcd", "# a\nb 1\nc 2.5\n# b\nc\n# c\nd\n"),
    "gdf": (
        "abcd",
        "nodedef>name VARCHAR,label VARCHAR\na,'A, a'\nb,B\nc,C\nd,D\n"
        "edgedef>node1 VARCHAR,node2 VARCHAR\na,b\na,c\nb,c\nc,d\n",
    ),
}


def read(content, name="graph", **options):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_graph(name, ReadOptions(**options))


def edges_of(file):
    return {frozenset(map(file.graph.name, edge)) for edge in file.graph.edges().tolist()}


def shape(labels):
    return {frozenset((labels[u], labels[v])) for u, v in SHAPE}
