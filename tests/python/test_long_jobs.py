"""Both packages keep a job through a pause and a faulty proxy. Their time limits are shortened here."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
import requests
from conftest import Server, need

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses the signals and the ps of Linux")

# Each prints the fit's id and its number of nodes.
PYTHON = """
import signal, glen
signal.signal(signal.SIGINT, signal.default_int_handler)
glen._job.ANSWER_SECONDS, glen._connection.OUTAGE_SECONDS, glen._connection.LONGEST_WAIT = 1, 0.3, 0.05
fit = glen.{}
print(fit.id, len(fit.nodes))
"""
R = """
limits <- list(answer_seconds = 1, outage_seconds = 0.3, longest_wait = 0.05)
for (name in names(limits)) assignInNamespace(name, limits[[name]], loadNamespace("glen"))
True <- TRUE
fit <- glen::{}
cat(fit$id, nrow(fit$nodes))
"""
FIT = "fit('examples/meadow.csv', progress=True, {})"
ENDLESS = "max_iterations=100000, tolerance=0"

Client = subprocess.Popen[str]
Start = Callable[[str], Client]
# A status, a content type and a body for the proxy to answer with. `None` passes the request on and loses the answer.
Fault = tuple[int, str, bytes] | None
BUSY = (429, "text/html", b"<h1>Slow down</h1>")


@pytest.fixture(params=["python", "r"])
def start(request: pytest.FixtureRequest, repo: Path, environment: dict[str, str]) -> Iterator[Start]:
    """Runs a call of the package, in a process group of its own."""
    command, script = ([sys.executable, "-c"], PYTHON) if request.param == "python" else (["Rscript", "-e"], R)
    need(command[0])
    clients: list[Client] = []

    def start(call: str) -> Client:
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        arguments = [*command, script.format(call).strip()]
        clients.append(subprocess.Popen(arguments, cwd=repo, env=environment, start_new_session=True, **pipes))
        return clients[-1]

    yield start
    for client in clients:
        if client.poll() is None:
            os.killpg(client.pid, signal.SIGKILL)
            client.communicate()


@pytest.fixture
def proxy() -> Iterator[Callable[[Server, Callable[[str], Fault | bool]], str]]:
    """Starts a proxy. `fault` is given each request's path, and returns `False` to leave it alone."""
    proxies: list[ThreadingHTTPServer] = []

    def start(server: Server, fault: Callable[[str], Fault | bool]) -> str:
        class Handler(BaseHTTPRequestHandler):
            def forward(self) -> None:
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                answer = fault(self.path)
                if not answer:
                    reply = requests.request(self.command, server.url + self.path, data=body, headers=self.headers)
                    if answer is None:
                        return
                    # However soon a job ends, its client has to poll.
                    ended = b"succeeded" if self.command == "GET" else b"running"
                    content = reply.content.replace(b'"status":"succeeded"', b'"status":"%s"' % ended)
                    answer = (reply.status_code, reply.headers["Content-Type"], content)
                with suppress(ConnectionError):
                    self.send_response(answer[0])
                    self.send_header("Content-Type", answer[1])
                    self.send_header("Retry-After", "1")
                    self.end_headers()
                    self.wfile.write(answer[2])

            do_GET = do_POST = forward

        proxies.append(ThreadingHTTPServer(("127.0.0.1", 0), Handler))
        threading.Thread(target=proxies[-1].serve_forever, args=[0.02]).start()
        return f"http://127.0.0.1:{proxies[-1].server_port}"

    yield start
    for proxy in proxies:
        proxy.shutdown()
        proxy.server_close()


def jobs(server: Server) -> list[tuple[str, str]]:
    return [(job["id"], job["status"]) for job in server.get("/v1/jobs").json()["jobs"]]


def wait_for_progress(client: Client) -> None:
    while (letter := client.stderr.read(1)) != "%":
        assert letter, "the client ended before it showed progress"


def pause(client: Client) -> None:
    """Suspends it as Ctrl-Z does, for longer than all of its limits."""
    os.killpg(client.pid, signal.SIGSTOP)
    time.sleep(1.5)
    os.killpg(client.pid, signal.SIGCONT)


def test_a_job_outlasts_a_pause_and_a_faulty_proxy_and_runs_once(start: Start, start_server, proxy) -> None:
    server = start_server()
    faults = {
        "jobs": [None, BUSY],
        "?wait": [BUSY, (503, "application/problem+json", b'{"title": "Busy"}'), None, (524, "text/plain", b"")],
        "/nodes": [BUSY],
    }
    paused = threading.Event()

    def fault(path: str) -> Fault | bool:
        if "?wait" in path and not paused.is_set():
            paused.set()
            pause(client)
            return None
        left = next(faults.get(part, []) for part in ["?wait", "/nodes", "/v1/jobs/", "jobs"] if part in path)
        return left.pop(0) if left else False

    client = start(FIT.format(f"server='{proxy(server, fault)}'"))
    output, errors = client.communicate(timeout=120)
    assert client.returncode == 0 and not any(faults.values()), errors
    assert jobs(server) == [(output.split()[0], "succeeded")]
    assert start(f"attach('{output.split()[0]}', server='{server.url}')").communicate(timeout=120)[0] == output


@pytest.mark.parametrize(
    ("answer", "code"), [((502, "text/html", b""), "unreachable"), ((200, "text/html", b"Log in"), "unexpected_answer")]
)
def test_a_lasting_fault_leaves_the_job_and_names_it(start: Start, start_server, proxy, answer, code: str) -> None:
    server = start_server("--workers", "0")
    url = proxy(server, lambda path: "?wait" in path and answer)
    errors = start(FIT.format(f"server='{url}'")).communicate(timeout=120)[1]
    ((id, status),) = jobs(server)
    assert status == "queued" and f'attach("{id}", server' in errors and f"(job {id}) [{code}]" in errors, errors


def test_ctrl_c_ends_only_the_wait_of_attach(start: Start, start_server) -> None:
    server = start_server("--workers", "0")
    job = server.request("POST", "/v1/jobs", json={"data": [[1, 2, 3], [3, 1, 2]]}).json()
    client = start(f"attach('{job['id']}', server='{server.url}', progress=True)")
    wait_for_progress(client)
    client.send_signal(signal.SIGINT)
    client.communicate(timeout=120)
    assert jobs(server) == [(job["id"], "queued")]


def test_a_local_fit_outlasts_a_pause_and_says_how_its_program_ended(start: Start) -> None:
    client = start(FIT.format(ENDLESS))
    wait_for_progress(client)
    pause(client)
    with pytest.raises(subprocess.TimeoutExpired):
        client.wait(timeout=1)
    program = subprocess.check_output(["pgrep", "--pgroup", str(client.pid), "--full", "^[^ ]* local "])
    os.kill(int(program), signal.SIGKILL)
    errors = client.communicate(timeout=120)[1]
    assert "It was killed, and may have run out of memory. (job " in errors, errors
