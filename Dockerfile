FROM python:3.12-slim

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 NUMBA_CACHE_DIR=/home/swipt/numba
WORKDIR /src
COPY requirements.txt .
RUN pip install -r requirements.txt
COPY pyproject.toml README.md ./
COPY swipt_core swipt_core
COPY components components
COPY assets assets
RUN pip install --no-deps . && useradd --create-home --uid 10001 swipt

USER swipt
WORKDIR /home/swipt
# Compile the simulator now, so that the first simulation runs at full speed.
RUN swipt simulate --slots 10 > /dev/null

EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import urllib.request as u; u.urlopen('http://127.0.0.1:8050/health', timeout=4)"]
CMD ["swipt-explorer", "--host", "0.0.0.0", "--no-browser"]
