"use strict";

const { execFile } = require("child_process");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { readSettings } = require("./settings");

const TRIAL_MILLISECONDS = 20000;
const INSTALL = "Run `pip install '.[lsp]'` in a clone of rpp, or set `rpp.path`.";

let client;
let lastChange = Promise.resolve();

/** Starts and stops take turns, so that quick changes of the settings never leave two servers. */
function inTurn(change) {
  lastChange = lastChange.then(change).catch((error) => report(`rpp lsp: ${error.message}`));
  return lastChange;
}

function restartServer() {
  return inTurn(() => stop().then(start));
}

function stopServer() {
  return inTurn(stop);
}

async function start() {
  const { program, languageServer, timeout, maxStates } = readSettings();
  if (!languageServer) return;
  const obstacle = await findObstacle(program);
  if (obstacle) {
    report(obstacle);
    return;
  }
  client = new LanguageClient(
    "rpp",
    "rpp",
    { command: program, args: ["lsp"] },
    {
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "rpp" })),
      initializationOptions: { timeout, maxStates },
    },
  );
  await client.start();
}

async function stop() {
  const stopping = client;
  client = undefined;
  if (stopping?.needsStop()) await stopping.dispose();
}

/**
 * Why the server cannot start, if it cannot. The language client would only say that it crashed,
 * so it is tried first with an empty input, on which a working server ends at once, with status
 * 0 or 1.
 */
function findObstacle(program) {
  return new Promise((resolve) => {
    const trial = execFile(program, ["lsp"], { timeout: TRIAL_MILLISECONDS }, (error, _, stderr) => {
      if (typeof error?.code === "string") {
        const reason = error.code === "ENOENT" ? "was not found" : `cannot be run (${error.code})`;
        resolve(`\`${program}\` ${reason}. ${INSTALL}`);
      } else if (error?.code > 1 && stderr.trim()) {
        resolve(`The language server cannot start. ${stderr.trim().replace(/\s*\n\s*/g, "; ")}`);
      } else {
        resolve(undefined);
      }
    });
    trial.stdin?.end();
  });
}

function report(message) {
  vscode.window.showErrorMessage(message, "Open Settings", "Try Again").then((choice) => {
    if (choice === "Try Again") restartServer();
    else if (choice) vscode.commands.executeCommand("workbench.action.openSettings", "rpp.");
  });
}

module.exports = { restartServer, stopServer };
