"use strict";

const path = require("path");
const vscode = require("vscode");

function readSettings() {
  const settings = vscode.workspace.getConfiguration("rpp");
  return {
    program: locate(settings.get("path") || "rpp"),
    languageServer: settings.get("languageServer"),
    // An unset budget is left out, so that rpp applies its own default.
    timeout: settings.get("timeout") ?? undefined,
    maxStates: settings.get("maxStates") ?? undefined,
  };
}

/** A bare name is left for PATH to find. A relative path starts at the first workspace folder. */
function locate(program) {
  const folder = vscode.workspace.workspaceFolders?.[0];
  const isBareName = path.basename(program) === program;
  return folder && !isBareName ? path.resolve(folder.uri.fsPath, program) : program;
}

module.exports = { readSettings };
