"""The first stage: what users have becomes what the library takes."""

from .family import read_family
from .lists import read_list
from .options import Options, read_options
from .sets import read_sets

__all__ = ["Options", "read_family", "read_list", "read_options", "read_sets"]
