"""What the registry's entries for floors and rows share."""

from qaptain.core.errors import require
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.kind import DATA, PICTURES, Kind


class RectangleKind(Kind):
    extensions = ".html", *DATA, *PICTURES, ".dxf"

    def check_output(self, path: PathLike, several: bool) -> str:
        if (extension := super().check_output(path, several)) == ".dxf":
            require("ezdxf", "dxf", "A .dxf file")
        return extension
