"""A bare client of the language server, which times an edit until its diagnostic arrives."""

from __future__ import annotations

import json
import subprocess
import time
from typing import Any

from edits import Edit
from repository import BenchError, Repository

FAULT = 'synchronized ("shared") { }'
RULE = "unstable-lock"


class Editor:
    def __init__(self, repository: Repository) -> None:
        self.server = subprocess.Popen(
            [repository.binary, "lsp"],
            cwd=repository.root,
            env=repository.environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self._send("initialize", {"rootUri": repository.root.as_uri(), "capabilities": {}}, id=1)
        self._send("initialized", {})

    def close(self) -> None:
        self.server.communicate()

    def time_fault(self, edit: Edit) -> float:
        """Opens a file, types a faulty statement at the edit's place, and closes it unsaved."""
        uri, source = edit.path.as_uri(), edit.path.read_bytes()
        lines = source[: edit.offset].decode().split("\n")
        place = {"line": len(lines) - 1, "character": len(lines[-1].encode("utf-16-le")) // 2}
        document = {"uri": uri, "languageId": "java", "version": 0, "text": source.decode()}
        self._send("textDocument/didOpen", {"textDocument": document})
        self._diagnostics(uri, 0)

        change = {"range": {"start": place, "end": place}, "text": f"\n{FAULT}"}
        began = time.perf_counter()
        self._send("textDocument/didChange", {"textDocument": {"uri": uri, "version": 1}, "contentChanges": [change]})
        found = self._diagnostics(uri, 1)
        seconds = time.perf_counter() - began
        if not any((one["code"], one["range"]["start"]["line"]) == (RULE, len(lines)) for one in found):
            raise BenchError(f"the edit to {edit.path.name} got no diagnostic")
        self._send("textDocument/didClose", {"textDocument": {"uri": uri}})
        return seconds

    def _send(self, method: str, params: dict[str, Any], **more: int) -> None:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def _diagnostics(self, uri: str, version: int) -> list[dict[str, Any]]:
        assert self.server.stdout
        while header := self.server.stdout.readline():
            self.server.stdout.readline()
            params = json.loads(self.server.stdout.read(int(header.split(b":")[1]))).get("params", {})
            if (params.get("uri"), params.get("version")) == (uri, version):
                return list(params["diagnostics"])
        raise BenchError("the language server ended")
