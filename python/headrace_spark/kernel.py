"""The Jupyter kernel of one session. Spark starts beside it."""

import os
from pathlib import Path
from typing import Any

from headrace_spark import session
from headrace_spark.protocol import CONNECTION_FILE


def main() -> None:
    folder = Path.cwd()
    session.start()

    from ipykernel.kernelapp import IPKernelApp

    class QuietApp(IPKernelApp):
        def log_connection_info(self) -> None:
            pass

    app: Any = QuietApp.instance()
    app.initialize(
        [
            # Sockets in the session's private folder, by a relative path, since their paths must be short.
            "--transport=ipc",
            "--ip=socket",
            f"--IPKernelApp.connection_file={folder / 'starting.json'}",
            f"--ipython-dir={folder}",
            "--IPKernelApp.capture_fd_output=False",
            "--HistoryManager.enabled=False",
            "--InteractiveShell.colors=nocolor",
            "--InteractiveShell.xmode=Plain",
        ]
    )
    (folder / "starting.json").rename(folder / CONNECTION_FILE)
    app.start()


if __name__ == "__main__":
    os.environ["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"
    main()
