FROM python:3.12-slim AS build
WORKDIR /source
COPY requirements/runtime.lock ./
RUN python -m venv /opt/manyways \
    && /opt/manyways/bin/pip install --no-cache-dir --no-deps -r runtime.lock
COPY pyproject.toml README.md LICENSE ./
COPY cli cli
COPY maps maps
COPY migrations migrations
COPY service service
COPY solver solver
RUN /opt/manyways/bin/pip install --no-cache-dir --no-deps .

FROM python:3.12-slim
# rasterio's wheels need libexpat, which the slim image leaves out.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends libexpat1 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home manyways \
    && install -d -o manyways -g manyways /data /cache
COPY --from=build /opt/manyways /opt/manyways
# With NUMBA_CPU_NAME=generic, the kernels that are compiled below run on any processor of the image's architecture.
ENV PATH=/opt/manyways/bin:$PATH \
    NUMBA_CPU_NAME=generic \
    MANYWAYS_CACHE_DIR=/cache \
    MANYWAYS_DATABASE_URL=sqlite:////data/manyways.db \
    MANYWAYS_HOST=0.0.0.0 \
    MANYWAYS_PORT=8000 \
    MANYWAYS_AUTH=keys
USER 10001
WORKDIR /data
RUN ["python", "-c", "from manyways.solver.warm import warm; warm()"]
VOLUME ["/data"]
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=1m \
    CMD ["python", "-c", "import http.client, os; p = os.environ['MANYWAYS_PORT']; c = http.client.HTTPConnection('127.0.0.1', int(p) if p.isdigit() else 8000); c.request('GET', '/readyz'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["manyways", "serve"]
