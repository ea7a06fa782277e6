"""The largest inputs that stabcut takes. docs/formats.md lists them for users."""

# Vertex numbers are 32 bits wide, and this many already take gigabytes before the first edge.
MAX_VERTICES = 100_000_000
# Building the adjacency takes about 50 bytes an edge at its peak.
MAX_EDGES = 400_000_000
# A complement is built from a file that may be tiny, so its limit is lower: 14,000 vertices fit.
MAX_COMPLEMENT_EDGES = 100_000_000
# Whole weights are added in 64-bit integers.
MAX_WHOLE_WEIGHT_SUM = 2**62
# Leaves room to add float weights, and multiples of them, with no overflow.
MAX_FLOAT_WEIGHT_SUM = 1e290
# A file is held in memory whole, after decompression. This is about 130,000,000 edges of text.
MAX_FILE_BYTES = 2**31
# Lists in GML, elements in XML and subgraphs in DOT. Drawing programs nest about ten deep.
MAX_NESTING = 200
# Compression inside compression, as when a server gzips a .gz file again.
MAX_COMPRESSION_LAYERS = 3


def size_fault(vertices: int, edges: int = 0) -> str:
    """Why a graph of this size is refused, or nothing."""
    for count, limit, kind in ((vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges")):
        if count > limit:
            return f"{count:,} {kind} are past the limit of {limit:,}"
    return ""
