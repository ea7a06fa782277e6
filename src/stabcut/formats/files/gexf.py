"""GEXF, the format of Gephi. Every edge counts, whatever its time."""

from stabcut.formats.choices import Choices
from stabcut.formats.draft import Draft
from stabcut.formats.files.xml_file import XmlReader
from stabcut.formats.source import Source


def read_gexf(source: Source, choices: Choices) -> Draft:
    return _Reader(source, choices).read()


class _Reader(XmlReader):
    NAME = "GEXF"

    def __init__(self, source: Source, choices: Choices) -> None:
        super().__init__(source, choices)
        self.titles: dict[str | None, str] = {}  # The title of each attribute of nodes, by its id.
        self.is_of_nodes = False
        self.open_title = ""

    def open(self, parent: str, tag: str, attributes: dict[str, str]) -> None:
        place = parent, tag
        if place == ("edges", "edge"):
            self.graph.add_edge(attributes.get("source"), attributes.get("target"), self.line)
        elif place == ("nodes", "node"):
            self.open_nodes.append(self.graph.add_node(attributes.get("id"), self.line))
            if "label" in attributes:
                self.graph.set(self.open_nodes[-1], "label", attributes["label"], self.line)
        elif tag in ("node", "edge") and self.path[-1]:
            raise self.source.error(f"<{tag}> outside <{tag}s>", self.line)
        elif tag == "attvalue" and self.path[-3:-1] == ["node", "attvalues"]:
            key = attributes.get("for", attributes.get("id", ""))
            title, vertex = self.titles.get(key, key), self.open_nodes[-1]
            if self.graph.is_weight(title) and vertex in self.graph.weights:
                raise self.source.error("a node has several weights, as they change with time", self.line)
            self.graph.set(vertex, title, attributes.get("value", ""), self.line)
        elif tag == "attributes":
            self.is_of_nodes = attributes.get("class", "node").lower() == "node"
        elif place == ("attributes", "attribute") and self.is_of_nodes:
            self.open_title = attributes.get("title", attributes.get("id", "")).strip()
            self.titles[attributes.get("id")] = self.open_title
            if attributes.get("type") in ("integer", "long"):
                self.graph.whole_attributes.add(self.open_title.lower())
        elif place == ("attribute", "default") and self.is_of_nodes:
            self.gather(self.open_title, is_default=True)
