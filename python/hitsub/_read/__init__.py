"""The first stage: what users have becomes what the library takes."""

from .family import read_family, read_list
from .options import Options, read_options

__all__ = ["Options", "read_family", "read_list", "read_options"]
