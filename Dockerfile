# Any Debian-like base with Python 3.11 to 3.13 and its venv module will do.
ARG BASE=python:3.11-slim

FROM ${BASE} AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
COPY requirements.txt /source/
RUN python3 -m venv /opt/boxjenkins && /opt/boxjenkins/bin/pip install --requirement /source/requirements.txt
COPY . /source
RUN /opt/boxjenkins/bin/pip install --no-deps /source

FROM ${BASE}
COPY --from=build /opt/boxjenkins /opt/boxjenkins
# Numba's cache holds code for one model of processor. The generic one makes it good on every host.
# With glibc's default of eight arenas a core, each visitor's thread would keep freed memory to itself.
ENV PATH=/opt/boxjenkins/bin:$PATH \
    NUMBA_CPU_NAME=generic \
    NUMBA_CACHE_DIR=/dev/shm/kernels \
    MALLOC_ARENA_MAX=2 \
    STREAMLIT_SERVER_HEADLESS=true \
    STREAMLIT_SERVER_PORT=8501
RUN NUMBA_CACHE_DIR=/opt/kernels python -c "from engine.warmup import warm_up; warm_up()" \
    && chmod -R a+rX /opt/kernels \
    && useradd --uid 10001 --no-create-home --home-dir /nonexistent boxjenkins \
    && install -d -o 10001 -m 700 /state
USER 10001
EXPOSE 8501
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s \
    CMD ["python", "-c", "import http.client, os, sys; \
server = http.client.HTTPConnection('127.0.0.1', int(os.environ['STREAMLIT_SERVER_PORT']), timeout=8); \
server.request('GET', ('/' + os.environ.get('STREAMLIT_SERVER_BASE_URL_PATH', '').strip('/')).rstrip('/') + '/_stcore/health'); \
sys.exit(server.getresponse().read() != b'ok')"]
# Numba refuses a cache that it cannot write to. /dev/shm is writable even where the root file system is not.
ENTRYPOINT ["sh", "-c", "cp -R /opt/kernels/. \"$NUMBA_CACHE_DIR\"; exec boxjenkins \"$@\"", "boxjenkins"]
CMD ["--address", "0.0.0.0"]
