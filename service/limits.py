"""What one request may ask of the service."""

from typing import NamedTuple

from manyways.maps.limits import MapLimits

MAX_WAIT = 60
MAX_PAGE = 10_000  # routes or front points
MAX_PAGE_CELLS = 1_000_000  # a page of routes ends with the route that passes this
MAX_PICK = 1000
MAX_LIST = 200  # jobs or maps
MAX_ROUTES = 100_000  # in a job's own `result`
MAX_NAME = 200  # characters of a label or of a map's name
MAX_FORM_PARTS = 100
MAX_NODE_LINK = 3_000_000  # nodes and edges together, of a road map that comes or goes as JSON
MAX_REQUEST_BYTES = 16 * 2**20  # not counting the map; bounded because every read of the job returns it


class Limits(NamedTuple):
    """The limits that are settings."""

    max_queue: int
    max_body_bytes: int
    max_cells: int
    max_nodes: int
    max_edges: int
    max_time_limit: float
    max_memory_limit: float
    max_population: int
    max_read_seconds: float

    @property
    def of_maps(self) -> MapLimits:
        return MapLimits(self.max_body_bytes, self.max_cells, max_nodes=self.max_nodes, max_edges=self.max_edges)
