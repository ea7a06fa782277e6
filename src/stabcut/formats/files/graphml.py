"""GraphML. Attributes other than the weight and the label do no harm."""

from stabcut.formats.choices import Choices
from stabcut.formats.draft import Draft
from stabcut.formats.files.xml_file import XmlReader
from stabcut.formats.source import Source


def read_graphml(source: Source, choices: Choices) -> Draft:
    return _Reader(source, choices).read()


class _Reader(XmlReader):
    NAME = "GraphML"

    def __init__(self, source: Source, choices: Choices) -> None:
        super().__init__(source, choices)
        self.keys: dict[str | None, str] = {}  # The name of each key of nodes, by its id.
        self.open_key = ""

    def open(self, parent: str, tag: str, attributes: dict[str, str]) -> None:
        place = parent, tag
        if place == ("graph", "edge"):
            self.graph.add_edge(attributes.get("source"), attributes.get("target"), self.line)
        elif place == ("graph", "node"):
            self.open_nodes.append(self.graph.add_node(attributes.get("id"), self.line))
        elif place == ("node", "data") and attributes.get("key") in self.keys:
            self.gather(self.keys[attributes.get("key")])
        elif place == ("graph", "hyperedge"):
            raise self.source.error("hyperedges are not accepted", self.line)
        elif tag in ("node", "edge") and self.path[-1]:
            raise self.source.error(f"<{tag}> outside a <graph>", self.line)
        elif place == ("graphml", "key"):
            self.open_key = ""
            if attributes.get("for", "all").lower() in ("node", "all"):
                self.open_key = attributes.get("attr.name", attributes.get("id", "")).strip()
                self.keys[attributes.get("id")] = self.open_key
                if attributes.get("attr.type") in ("int", "long"):
                    self.graph.whole_attributes.add(self.open_key.lower())
        elif place == ("key", "default") and self.open_key:
            self.gather(self.open_key, is_default=True)
        elif tag == "nodelabel" and self.open_nodes:  # The text that yEd draws.
            self.gather("label")
