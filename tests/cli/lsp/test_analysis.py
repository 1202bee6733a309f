from pathlib import Path

import pytest
from lsprotocol import types

pytestmark = pytest.mark.asyncio

PAST = "terminates almost surely, in finite expected time"
FOREVER = "runs forever with positive probability"
WALK = """\
import "bias.rpp";
bool coin() { return flip(1//4); }
void walk() {
  if flip(p) { walk(); walk(); }  # 🎲
}
int unused(int n) { return n; }
{
  assert !coin();
  walk();
}
"""
ENDLESS = """\
int[0..1000000000] a; int[0..1000000000] b;
{ while a * b != 1000000007 { if flip(0.5) a = (a + 1) % 999983; else b = (b + 1) % 999983; } }
"""


async def test_results_come_on_open_and_save_and_go_with_any_edit(start_editor):
    editor, name = await start_editor(), "walk.rpp"
    editor.write("bias.rpp", "const ratio p = 1//4;")
    editor.open(name, WALK)
    lenses, hints = await editor.results(name), await editor.hints(name)
    assert lenses[1] == [PAST, "coin(): 1 call; returns false (3/4), returns true (1/4)"]
    assert lenses[2][0] == lenses[6][0] == PAST
    assert lenses[5] == ["not analysed: no run calls it"]
    assert lenses[6][1].startswith("return (3/4), error at line 8")
    assert lenses[6][2] == "expected runtime 5"
    assert {line: hint.label for line, hint in hints.items()} == {
        1: "1×",
        3: "1.5×",
        7: "1×",
        8: "0.75×",
    }
    assert hints[3].position == editor.position(name, "🎲‸")
    assert "per run" in hints[3].tooltip
    (warning,) = await editor.diagnostics(name)
    assert (warning.code, warning.range.start.line) == ("run-may-fail", 7)
    assert "probability 1/4" in warning.message

    async def assert_dropped():
        assert not await editor.lenses(name) and not await editor.hints(name)
        assert not editor.client.diagnostics[editor.uri(name)]
        assert len(set(editor.refreshes)) == 2

    editor.open("bias.rpp", editor.texts["bias.rpp"])
    assert await editor.lenses(name) == lenses
    editor.refreshes.clear()
    editor.edit("bias.rpp", "const ratio p = 3//4;")
    await assert_dropped()

    editor.save(name)  # with the import unsaved
    lenses = await editor.results(name)
    assert (lenses[1][0], lenses[2][0]) == ("terminates almost surely", FOREVER)
    assert lenses[6][0].startswith(FOREVER)
    assert "per terminating run" in (await editor.hints(name))[3].tooltip
    editor.refreshes.clear()
    editor.edit(name, f"\n{WALK}")
    await assert_dropped()

    editor.edit("bias.rpp", "const ratio p = 1//2;")
    editor.save("bias.rpp")
    editor.close("bias.rpp")
    lenses = await editor.results(name)
    assert lenses[7][0] == "terminates almost surely, but in infinite expected time"
    assert lenses[2][0] == "terminates almost surely"
    editor.refreshes.clear()
    editor.write("bias.rpp", "const ratio p = 0;")  # behind the editor's back
    await assert_dropped()


async def test_a_library_is_analysed_from_its_parameterless_procedures(start_editor):
    editor = await start_editor(maxStates=2000)
    editor.open(
        "library.rpp",
        "void stall(int n) { while n == 9 {} }\n"
        "void some() { stall(uniform(10)); }\n"
        "bool coin() { return flip(1//3); }\n"
        "int same(int n) { return n; }\n",
    )
    editor.open("endless.rpp", ENDLESS)
    lenses = await editor.results("library.rpp")
    assert lenses[0][0] == "never terminates as stall(n = 9), when called from some()"
    assert lenses[1][0] == f"{FOREVER}; terminates (9/10)"
    assert lenses[2][:2] == [PAST, "return false (2/3), return true (1/3)"]
    assert lenses[3] == ["not analysed: it needs arguments; call it from a main block"]
    assert "per run of coin()" in (await editor.hints("library.rpp"))[2].tooltip

    assert "neither proved nor refuted" in (await editor.results("endless.rpp"))[1][0]
    (warning,) = await editor.diagnostics("endless.rpp")
    assert warning.code == "out-of-budget" and "`maxStates`" in warning.message


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(not Path("/proc/thread-self/children").exists(), reason="needs Linux's /proc")
async def test_every_way_to_cancel_ends_the_child(start_editor):
    editor, name = await start_editor(maxStates=10**9), "endless.rpp"
    client, server = editor.client, editor.client._server

    async def running_child():
        assert await editor.is_analysing(name)
        listing = Path(f"/proc/{server.pid}/task/{server.pid}/children")
        return (await editor.until(lambda: listing.read_text().split()))[0]

    def cancel_token():
        token = list(client.progress_reports)[-1]
        client.window_work_done_progress_cancel(types.WorkDoneProgressCancelParams(token))

    def command():
        params = types.ExecuteCommandParams("rpp.lsp.cancel", [editor.uri(name)])
        client.workspace_execute_command(params)

    editor.open(name, ENDLESS)
    for cancel in (lambda: editor.edit(name, ENDLESS), cancel_token, command):
        child = await running_child()
        assert "int[0..1000000000] a" in (await editor.hover(name, "‸a = (a")).contents.value
        cancel()
        await editor.until(lambda child=child: not is_alive(child))
        assert not await editor.lenses(name)
        editor.save(name)
    for cancel in (editor.save, editor.close):
        child = await running_child()
        cancel(name)
        await editor.until(lambda child=child: not is_alive(child))
    await editor.lenses(name)
    for reports in filter(None, client.progress_reports.values()):
        assert [report.kind for report in reports] == ["begin", "end"]

    editor.open(name, ENDLESS)
    child = await running_child()
    await editor.until(lambda: len(list(Path(f"/proc/{child}/task").iterdir())) > 1)  # has its job
    server.kill()
    await server.wait()
    await editor.until(lambda: not is_alive(child))
