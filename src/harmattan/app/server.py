"""Starting and stopping the app."""

import mimetypes
import secrets
import socket
import sys
import threading
import webbrowser
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from harmattan.api.interactive.sealing import CACHE_NAME
from harmattan.app import actions, pages
from harmattan.app.guard import Guard
from harmattan.app.jobs import Jobs
from harmattan.app.runs import clear_unfinished
from harmattan.app.served import HERE, Served, served
from harmattan.app.worker import TaskFailed, Worker
from harmattan.core.errors import HarmattanError

_ADDRESS = "127.0.0.1"


def serve(folder: Path, port: int, *, browser: bool) -> None:
    """Print the app's address, and serve it until Ctrl-C. A busy port gets another."""
    root, token = _opened(folder), secrets.token_urlsafe(24)
    with ExitStack() as stack, suppress(KeyboardInterrupt):
        listener = stack.enter_context(_listening(port))
        reader = stack.enter_context(closing(Worker(root)))
        jobs = stack.enter_context(closing(Jobs(root)))
        port = listener.getsockname()[1]
        app = Guard(_application(Served(root, token, reader, jobs)), token, port)
        config = uvicorn.Config(
            app,
            log_level="warning",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=2,
        )
        address = f"http://{_ADDRESS}:{port}/{token}/"
        print(f"harmattan is open at {address}", flush=True)
        print(f"Runs are kept in {root}. To stop, press Ctrl-C here.", file=sys.stderr)
        if browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        uvicorn.Server(config).run([listener])


def _opened(folder: Path) -> Path:
    root = folder.resolve()
    if (root / CACHE_NAME).is_symlink():
        raise HarmattanError(f"{root / CACHE_NAME} is a link. Delete it, or give another --folder.")
    clear_unfinished(root)
    return root


def _listening(port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise HarmattanError(f"--port {port}: a port lies between 0 and 65535.")
    try:
        return socket.create_server((_ADDRESS, port))
    except OSError:
        print(f"Port {port} is busy, so another is used.", file=sys.stderr)
        return socket.create_server((_ADDRESS, 0))


def _application(app: Served) -> Starlette:
    routes = [
        Route("/", pages.home),
        Route("/new/{study}", pages.form),
        Route("/new/{study}/template", pages.settings_template),
        Route("/new/{study}/check", actions.check, methods=["POST"]),
        Route("/new/{study}/preview", actions.preview, methods=["POST"]),
        Route("/new/{study}/run", actions.start, methods=["POST"]),
        Route("/uploads/{drop}", actions.upload, methods=["POST"]),
        Route("/jobs/{id}", actions.progress),
        Route("/jobs/{id}/cancel", actions.cancel, methods=["POST"]),
        Route("/runs/{name}", pages.run),
        Route("/runs/{name}/{file:path}", pages.run_file),
        Route("/compare", pages.compare),
        Route("/blanks/{key}", pages.blank),
        Mount("/scripts", StaticFiles(directory=HERE / "scripts")),
    ]
    # Windows may have it as plain text, which a browser will not run.
    mimetypes.add_type("text/javascript", ".js")
    application = Starlette(
        routes=[Mount(f"/{app.token}", routes=routes)],
        exception_handlers=dict.fromkeys((HTTPException, TaskFailed, Exception), _refusal),
    )
    application.state.served = app
    return application


def _refusal(request: Request, error: Exception) -> Response:
    status, text = 422, str(error)
    if isinstance(error, HTTPException):
        status, text = error.status_code, error.detail
    elif not isinstance(error, TaskFailed):  # Starlette raises it again, for uvicorn to print
        status, text = 500, f"The app met an error ({error}). Its terminal has the details."
    if "text/html" in request.headers.get("accept", ""):
        return HTMLResponse(served(request).render("refusal.html", text=text), status)
    return JSONResponse({"fault": {"text": text, "key": "", "choices": []}}, status)
