"""Exact minimum cycle bases of any graph, in linear time on partial 2-trees."""

from ._backend import minimum_cycle_basis
from ._errors import NotPartial2Tree
from ._many import solve_many
from .basis import CycleBasis
from .edge_list import EdgeList
from .files import read_graph
from .plot import draw
from .solve import solve
from .verify import verify

__version__ = "0.1.0"
__all__ = [
    "CycleBasis",
    "EdgeList",
    "NotPartial2Tree",
    "draw",
    "minimum_cycle_basis",
    "read_graph",
    "solve",
    "solve_many",
    "verify",
]
