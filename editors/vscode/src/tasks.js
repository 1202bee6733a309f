"use strict";

const vscode = require("vscode");
const { readSettings } = require("./settings");

const SUBCOMMANDS = { analyse: "run-analysis", explain: "explain", check: "check" };
const TASK_NAMES = Object.keys(SUBCOMMANDS);

function createTask(definition, scope, name = definition.task) {
  const { program, timeout, maxStates } = readSettings();
  const args = [SUBCOMMANDS[definition.task], definition.file ?? "${file}"];
  if (definition.task !== "check") {
    if (timeout !== undefined) args.push("--timeout", String(timeout));
    if (maxStates !== undefined) args.push("--max-states", String(maxStates));
  }
  args.push(...(definition.args ?? []));

  // No shell is involved, so no path needs quoting.
  const execution = new vscode.ProcessExecution(program, args);
  const task = new vscode.Task(definition, scope, name, "rpp", execution, ["$rpp", "$rpp-file"]);
  task.group = vscode.TaskGroup.Build;
  task.presentationOptions = { clear: true };
  return task;
}

const taskProvider = {
  provideTasks: () =>
    TASK_NAMES.map((task) => createTask({ type: "rpp", task }, vscode.TaskScope.Workspace)),
  resolveTask: ({ definition, scope, name }) =>
    TASK_NAMES.includes(definition.task)
      ? createTask(definition, scope ?? vscode.TaskScope.Workspace, name)
      : undefined,
};

/** The run button passes the `uri` of its editor; the command palette passes nothing. */
async function runTask(task, uri) {
  const document = uri
    ? await vscode.workspace.openTextDocument(uri)
    : vscode.window.activeTextEditor?.document;
  if (document?.languageId !== "rpp" || document.isUntitled) {
    vscode.window.showErrorMessage(`Open a saved .rpp file to ${task} it.`);
  } else if (!vscode.workspace.workspaceFolders?.length) {
    vscode.window.showErrorMessage("Tasks need a workspace. Open the folder that holds this file.");
  } else if (!document.isDirty || (await document.save())) {
    const scope = vscode.workspace.getWorkspaceFolder(document.uri) ?? vscode.TaskScope.Workspace;
    const definition = { type: "rpp", task, file: document.uri.fsPath };
    await vscode.tasks.executeTask(createTask(definition, scope));
  }
}

module.exports = { TASK_NAMES, runTask, taskProvider };
