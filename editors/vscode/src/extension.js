"use strict";

const vscode = require("vscode");
const { restartServer, stopServer } = require("./server");
const { TASK_NAMES, runTask, taskProvider } = require("./tasks");

function activate(context) {
  context.subscriptions.push(
    vscode.tasks.registerTaskProvider("rpp", taskProvider),
    ...TASK_NAMES.map((task) =>
      vscode.commands.registerCommand(`rpp.${task}`, (uri) => runTask(task, uri)),
    ),
    vscode.commands.registerCommand("rpp.restartServer", restartServer),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("rpp")) restartServer();
    }),
  );
  // Not awaited: tasks must not wait for the server.
  restartServer();
}

module.exports = { activate, deactivate: stopServer };
