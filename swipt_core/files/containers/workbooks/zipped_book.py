"""What .xlsx and .xlsb files have in common: a zip file with a member for each sheet."""

from abc import abstractmethod
from xml.etree import ElementTree
from zipfile import ZipFile

from .. import zips
from .book import Workbook
from .survey import Survey


class ZippedWorkbook(Workbook):
    """A workbook whose sheets calamine loads one at a time, and which are surveyed likewise."""

    def __init__(self, data: bytes, archive: ZipFile) -> None:
        super().__init__(data)
        self._archive = archive
        # Calamine finds a member whatever its case and its slashes.
        self._entries = {zips.member_name(entry).lower(): entry for entry in archive.infolist()}
        self._surveys: dict[str, Survey] = {}

    @abstractmethod
    def _make_survey(self, name: str) -> Survey:
        """Survey a sheet. This is called once for each."""

    def _survey(self, name: str) -> Survey:
        if name not in self._surveys:
            self._surveys[name] = self._make_survey(name)
        return self._surveys[name]

    def _read(self, path: str) -> bytes:
        """Return a member's content, which is empty if there is no such member."""
        entry = self._entries.get(path.lower())
        return zips.read_member(self._archive, entry) if entry else b""

    def _attributes(self, path: str, query: str) -> list[dict[str, str]]:
        """Return the attributes of each element that a query finds in a member."""
        xml = self._read(path)
        elements = ElementTree.fromstring(xml).findall(query) if xml else []
        return [element.attrib for element in elements]

    def _paths_by_id(self, links_path: str) -> dict[str, str]:
        """Return the paths of the members to which the workbook links, by the ids of the links."""
        return {
            link["Id"]: "xl/" + link["Target"].removeprefix("/").removeprefix("xl/")
            for link in self._attributes(links_path, "{*}Relationship")
        }
