"""Tell which workspace a deployment belongs to.

A path alone would not do, since every container calls its workspace /workspace. Nor would an id
alone, since a copied folder keeps it. So a deployment's job variables hold both.
"""

import json
import uuid
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Self

from foodbank.errors import SettingsError

if TYPE_CHECKING:
    from prefect.client.schemas.responses import DeploymentResponse

NOTE = ".deployments.json"


@dataclass(frozen=True)
class Note:
    """What a workspace remembers of its deployments, in the file NOTE."""

    workspace_id: str
    slug: str = ""  # of the name that they were last registered under

    @classmethod
    def read(cls, home: Path) -> Self | None:
        """Return the workspace's note, or None if it has never registered a deployment."""
        try:
            return cls(**json.loads((home / NOTE).read_bytes()))
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (ValueError, TypeError):
            raise SettingsError(
                f"{home / NOTE} is damaged. Restore it. Or delete it, and this workspace's "
                "deployments in Prefect's UI, and they are made anew."
            ) from None

    def write(self, home: Path) -> None:
        """Replace the workspace's note in one step."""
        partial = home / f"{NOTE}.{uuid.uuid4().hex}"
        partial.write_text(json.dumps(asdict(self), indent=2) + "\n")
        partial.replace(home / NOTE)


@dataclass(frozen=True)
class Owner:
    """The workspace that a deployment was registered for."""

    home: Path
    workspace_id: str

    @classmethod
    def of(cls, deployment: "DeploymentResponse") -> Self | None:
        """Return the deployment's owner. A hand-made one has none, nor has one of 0.2.0."""
        variables = (deployment.job_variables or {}).get("env") or {}
        if not (variables.get("FOODBANK_HOME") and variables.get("FOODBANK_WORKSPACE_ID")):
            return None
        return cls(Path(variables["FOODBANK_HOME"]), variables["FOODBANK_WORKSPACE_ID"])

    @property
    def variables(self) -> dict[str, str]:
        """The environment variables that name this owner, for a deployment's job variables."""
        return {"FOODBANK_HOME": str(self.home), "FOODBANK_WORKSPACE_ID": self.workspace_id}

    def is_at(self, home: Path) -> bool:
        """Return whether the folder `home` is this workspace, and neither another nor a copy."""
        note = Note.read(home) if self.home.resolve() == home.resolve() else None
        return note is not None and note.workspace_id == self.workspace_id

    def has_moved_to(self, other: "Owner") -> bool:
        """Return whether `other` is this workspace in a new folder, and the old one is gone."""
        with suppress(OSError):  # A folder that we may not read is not known to be gone.
            return other.workspace_id == self.workspace_id and not self.is_at(self.home)
        return False
