"""What GraphML and GEXF share: straight from the XML parser, so that faults have a line."""

from xml.parsers import expat

from stabcut.formats.choices import Choices
from stabcut.formats.draft import Draft
from stabcut.formats.files.declared import Declared
from stabcut.formats.source import Source

_ENDS_EARLY = ("no element found", "unclosed token", "partial character", "unclosed CDATA section")


class XmlReader:
    """Calls `open` and `close` for each element. Nested graphs are flattened."""

    NAME = ""  # The format, which is also the root element.

    def __init__(self, source: Source, choices: Choices) -> None:
        self.source, self.graph = source, Declared(source, choices)
        self.parser = expat.ParserCreate("utf-8")
        self.start = max(source.text.find(b"<"), 0)
        self.lines_before = source.text.count(b"\n", 0, self.start)
        self.path: list[str] = []
        self.open_nodes: list[int] = []
        self.graph_count = 0
        self.defaults: dict[str, tuple[str, int]] = {}
        self._pieces: list[str] = []  # The text that is being gathered, until `_depth` closes.
        self._depth = 0
        self._name, self._is_default = "", False

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.lines_before

    def open(self, parent: str, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def gather(self, name: str, is_default: bool = False) -> None:
        """Take this element's text as the open node's attribute of this name, or as its default."""
        if self.graph.wants(name):
            self._pieces, self._depth, self._name, self._is_default = [], len(self.path), name, is_default
            self.parser.CharacterDataHandler = self._pieces.append

    def read(self) -> Draft:
        self.parser.StartElementHandler = self._open
        self.parser.EndElementHandler = self._close
        self.parser.EntityDeclHandler = self._refuse_entity
        try:
            self.parser.Parse(self.source.text[self.start :], True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            cause += ": the file is cut off" * (cause in _ENDS_EARLY and bool(self.path))
            raise self.source.error(
                f"not well-formed XML: {cause}", error.lineno + self.lines_before
            ) from None
        if not self.graph_count:
            raise self.source.error(f"the {self.NAME} holds no <graph>")
        for name, (text, line) in self.defaults.items():
            self.graph.set_default(name, text, line)
        return self.graph.draft()

    def _refuse_entity(self, *_: object) -> None:
        raise self.source.error("XML entity declarations are not accepted", self.line)

    def _open(self, name: str, attributes: dict[str, str]) -> None:
        tag, path = name.rpartition(":")[2].lower(), self.path
        if not path and tag != self.NAME.lower():
            raise self.source.error(f"this is <{name:.40}>, not {self.NAME}", self.line)
        parent = path[-1] if path else ""
        path.append("" if "data" in path else tag)  # What a <data> holds is no part of the graph.
        self.graph.check_depth(len(path), self.line)
        if tag == "graph" and len(path) == 2:
            self.graph_count += 1
            if self.graph_count > 1:
                raise self.source.error("a second <graph>: a file holds one graph", self.line)
        self.open(parent, tag, {key.lower(): value for key, value in attributes.items()})

    def _close(self, _: str) -> None:
        if len(self.path) == self._depth:
            self.parser.CharacterDataHandler, self._depth = None, 0
            if text := "".join(self._pieces).strip():
                if self._is_default:
                    self.defaults[self._name] = text, self.line
                else:
                    self.graph.set(self.open_nodes[-1], self._name, text, self.line)
        if self.path.pop() == "node":
            self.open_nodes.pop()
