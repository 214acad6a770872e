import json

import pandas as pd
import pytest
from processes import FOODBANK, finished, free_port, started, wait_for
from support import EXAMPLE_CENSUS

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("service")]
FIGURES = ["4", "5", "6", "7", "C8", "C9", "C10", "C11"]


def test_a_seed_gives_the_same_numbers_on_one_core_and_on_a_dask_cluster(
    example, service, tmp_path, page
):
    variables = example.variables | {"PREFECT_API_URL": service.api.url}

    def study(name, *arguments):
        out = tmp_path / name
        command = [*FOODBANK, "study", "--period", "2020-10", "--draws", 24, "--seed", 3]
        said = finished([*command, "--out", out, *arguments], **variables)
        assert "Solved 48 of 48 draws" in said
        numbers = [out / "claims.json", *(out / f"figure-{n}.csv" for n in FIGURES)]
        return said, [path.read_text() for path in numbers]

    _, local = study("local", "--workers", 1)
    address = f"tcp://127.0.0.1:{(port := free_port())}"
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with (
        started(["dask", "scheduler", "--port", port, *loopback]),
        started(
            ["dask", "worker", address, "--nworkers", 2, "--nthreads", 1, *loopback]
        ) as workers,
    ):
        wait_for(lambda: workers.output().count("Registered to") == 2)
        said, spread = study("dask", EXAMPLE_CENSUS, "--supply", 2838584, "--dask-address", address)
        assert "2 Dask workers" in said
        assert workers.output().count("Finished in state Completed") == 10
    assert spread == local

    claims = json.loads(local[0])
    assert [claim["claim"] for claim in claims] == [1, 2, 3, 4, 5, 6, 7]
    assert claims[3]["holds"] is claims[3]["holds_against_most_equitable"] is True
    assert all("standard_error" in figure for claim in claims for figure in claim["figures"])
    assert len(pd.read_csv(tmp_path / "local/figure-4.csv")) == 2 * 2 * 51
    assert len(list(tmp_path.glob("local/figure-*.png"))) == len(FIGURES)
    page.goto((tmp_path / "local/study.html").as_uri())
    assert page.evaluate("[...document.images].filter((i) => i.naturalWidth).length") == 8
    assert page.faults == []
