import json

import pytest

from tests.samples import published_routes
from tests.service.calls import pages, solved

COUNTS = [9, 24, 13, 9, 24, 5, 16, 48, 105, 1280, 4, 22]


def cells(routes):
    return sorted(tuple(map(tuple, route["cells"])) for route in routes)


@pytest.mark.parametrize("problem", range(1, 13))
def test_exact_gives_the_published_routes_by_id_and_inline(api, data, problem):
    published = sorted(published_routes(data, problem))
    inline = json.loads((data / "cec2021" / f"Problem_{problem}.json").read_text())
    for source in {"map_id": f"cec2021-{problem}"}, {"map": inline}:
        job = solved(api, **source, algorithm="exact")
        result = job["result"]
        assert (result["complete"], result["route_count"]) == (True, str(COUNTS[problem - 1]))
        assert cells(result["routes"]) == published
    assert cells(pages(api, f"/v1/jobs/{job['id']}/routes?limit=500", "routes")) == published
