import json
import re


def test_messages_out_of_turn_are_answered_as_the_protocol_says(run_rpp):
    document = {"uri": "file:///a.rpp", "languageId": "rpp", "version": 1, "text": "{"}
    symbols = {"method": "textDocument/documentSymbol", "params": {"textDocument": document}}
    initialize = {"method": "initialize", "params": {"processId": None, "capabilities": {}}}
    messages = [
        {"id": 1, **symbols},
        {"method": "textDocument/didOpen", "params": {"textDocument": document}},
        {"id": 2, "method": "shutdown"},
        {"id": 3, **initialize},
        {"id": 4, **initialize},
        {"id": 5, **symbols},
        {"id": 6, "method": "shutdown"},
        {"id": 7, **symbols},
        {"method": "exit"},
    ]
    bodies = [json.dumps({"jsonrpc": "2.0", **message}) for message in messages]
    done = run_rpp("lsp", input="".join(f"Content-Length: {len(b)}\r\n\r\n{b}" for b in bodies))
    answers = map(json.loads, re.split(r"Content-Length[^{]*", done.stdout)[1:])
    codes = {answer["id"]: answer.get("error", {}).get("code") for answer in answers}
    assert codes == {1: -32002, 2: -32002, 3: None, 4: -32600, 5: None, 6: None, 7: -32600}
    assert (done.returncode, done.stderr) == (0, "")
