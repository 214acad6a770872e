# Built from the root of the checkout: docker build -f deploy/Dockerfile .
FROM python:3.11-slim

RUN useradd --uid 1000 --create-home foodbank && install -d -o foodbank /workspace
WORKDIR /app
COPY pyproject.toml constraints.txt README.md ./
COPY foodbank foodbank
COPY flows flows
COPY migrations migrations
COPY sql sql
COPY deploy/start-worker.sh deploy/
RUN pip install --no-cache-dir -c constraints.txt ".[postgres,sftp,s3]"

USER 1000
ENV FOODBANK_HOME=/workspace
CMD ["deploy/start-worker.sh", "--with-healthcheck"]
