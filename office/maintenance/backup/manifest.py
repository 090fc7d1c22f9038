"""What a backup says about itself. Every later version must go on reading each format."""

import json
from datetime import datetime

from pydantic import BaseModel

from core.errors import Refused

FORMAT = 1
ROWS, FILES = "tables/", "documents/"
"""Members are named tables/TABLE/NUMBER.jsonl and documents/NAME."""


class TooNew(Refused):
    def __init__(self) -> None:
        super().__init__(
            "Die Daten stammen von einer neueren Version von heatcrm. "
            "Bitte installieren Sie zuerst diese Version oder eine spätere."
        )


class TableHead(BaseModel):
    columns: list[str]
    last_id: int
    """The highest key ever given, so that a deleted row's history never passes to a new one."""


class Manifest(BaseModel):
    format: int = FORMAT
    created_at: datetime
    migrations: list[tuple[str, str]]
    tables: dict[str, TableHead]


def parse(content: bytes) -> Manifest:
    try:
        if json.loads(content)["format"] > FORMAT:
            raise TooNew
        return Manifest.model_validate_json(content)
    except (ValueError, KeyError, TypeError) as error:
        raise Refused("Das Inhaltsverzeichnis der Datensicherung ist beschädigt.") from error
