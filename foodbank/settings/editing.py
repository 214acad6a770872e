"""Change one table of foodbank.toml, and keep every other line and comment as it is."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import tomlkit
from tomlkit.items import InlineTable


@dataclass(frozen=True)
class SettingsText:
    """The text of a settings file, with the encoding that it was saved in."""

    text: str
    encoding: str = "utf-8"

    @classmethod
    def read(cls, path: Path) -> Self:
        """Return the file's text, which is empty if there is no file."""
        data = path.read_bytes() if path.exists() else b""
        encoding = "utf-8"
        if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            encoding = "utf-16"
        elif data.startswith(codecs.BOM_UTF8):
            encoding = "utf-8-sig"
        return cls(data.decode(encoding), encoding)

    def write(self, path: Path) -> None:
        """Save the text in place, so that the file keeps its owner and its permissions."""
        path.write_bytes(self.text.encode(self.encoding))

    def file_settings(self) -> dict[str, dict[str, Any]]:
        """Return the settings under each [files."PATTERN"], by pattern."""
        return dict(tomlkit.parse(self.text).unwrap().get("files", {}))

    def with_file_settings(self, pattern: str, settings: Mapping[str, Any]) -> "SettingsText":
        """Return the text with these settings under [files."PATTERN"].

        A setting that is a table, such as `columns`, is merged key by key. None removes a key.
        """
        document = tomlkit.parse(self.text.replace("\r\n", "\n"))
        if "files" not in document:
            document["files"] = tomlkit.table(is_super_table=True)
        files: Any = document["files"]
        if pattern not in files:
            is_inline = isinstance(files, InlineTable)
            files[pattern] = tomlkit.inline_table() if is_inline else tomlkit.table()
        for name, value in settings.items():
            if isinstance(value, Mapping):
                _merge(files[pattern], name, value)
            else:
                files[pattern][name] = value
        return self._saved_alike(document)

    def with_entries(self, table: str, entries: Mapping[str, Any]) -> "SettingsText":
        """Return the text with these entries in a table at the top level."""
        document = tomlkit.parse(self.text.replace("\r\n", "\n"))
        _merge(document, table, entries)
        return self._saved_alike(document)

    def _saved_alike(self, document: tomlkit.TOMLDocument) -> "SettingsText":
        text = tomlkit.dumps(document)
        return SettingsText(
            text.replace("\n", "\r\n") if "\r\n" in self.text else text, self.encoding
        )


def _merge(table: Any, name: str, entries: Mapping[str, Any]) -> None:
    for key, value in entries.items():
        if value is None:
            if key in table.get(name, {}):
                del table[name][key]
            continue
        if isinstance(value, Mapping):
            inline = tomlkit.inline_table()
            inline.update(value)
            value = inline
        if name not in table:
            table[name] = (
                tomlkit.inline_table() if isinstance(table, InlineTable) else tomlkit.table()
            )
        table[name][key] = value
