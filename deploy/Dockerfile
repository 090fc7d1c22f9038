# From the repository's root: docker build -f deploy/Dockerfile -t heatcrm .
FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/heatcrm
COPY requirements.txt /source/
RUN /opt/heatcrm/bin/pip install --no-cache-dir -r /source/requirements.txt
COPY . /source
RUN /opt/heatcrm/bin/pip install --no-cache-dir --no-deps /source

FROM python:3.11-slim-bookworm
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 900 --create-home --home-dir /data heatcrm
COPY --from=build /opt/heatcrm /opt/heatcrm
ENV PATH=/opt/heatcrm/bin:$PATH HEATCRM_DATA_DIR=/data PYTHONUNBUFFERED=1
USER heatcrm
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["heatcrm", "serve", "--host", "0.0.0.0"]
