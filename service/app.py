"""The application: alone under `manyways serve`, or mounted in a host's."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI
from starlette.middleware.cors import CORSMiddleware

from manyways.service.api import jobs, maps, openapi, operations, problems, results
from manyways.service.api.middleware import RequestMiddleware
from manyways.service.monitoring.metrics import Metrics
from manyways.service.runtime import running
from manyways.service.settings import Settings
from manyways.service.web import attach as attach_page


def create_app(settings: Settings | None = None) -> FastAPI:
    """The HTTP API and its page. It opens nothing until its lifespan starts.

    A host's lifespan does not reach a mounted application by itself:

        api = create_app(Settings(workers=2))
        host = FastAPI(lifespan=lambda _: lifespan(api))
        host.mount("/routing", api)
    """
    settings = settings or Settings()
    app = FastAPI(
        title="Manyways",
        version=version("manyways"),
        description=openapi.DESCRIPTION,
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        lifespan=lifespan,
    )
    app.state.settings, app.state.metrics, app.state.runtime = settings, Metrics(), None
    for router in (operations.router, jobs.router, results.router, maps.router):
        app.router.routes.extend(router.routes)  # an included router would match each request twice
    attach_page(app)
    problems.attach(app)
    openapi.attach(app)
    app.add_middleware(RequestMiddleware, state=app.state)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["GET", "POST", "DELETE"],
            allow_headers=["Authorization", "Content-Type", "Idempotency-Key", "X-Request-ID"],
            expose_headers=["Content-Disposition", "Location", "Retry-After", "X-Request-ID"],
        )
    return app


@asynccontextmanager
async def lifespan(app: FastAPI) -> AsyncIterator[None]:
    """Migrate the database and start the pool of an application from `create_app`; on leaving, drain and stop it."""
    try:
        async with running(app.state.settings, app.state.metrics) as app.state.runtime:
            yield
    finally:
        app.state.runtime = None
