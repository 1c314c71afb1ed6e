// Starts `hoare lsp`, and shows the verdict on the active file in the status bar.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

// The settings as the server takes them. The programs to run go on its command line instead.
function serverSettings() {
  const { path, solver, ...settings } = vscode.workspace.getConfiguration().get("hoare");
  return settings;
}

function newClient() {
  const settings = vscode.workspace.getConfiguration("hoare");
  const solver = settings.get("solver");
  return new LanguageClient(
    "hoare",
    { command: settings.get("path"), args: solver ? ["lsp", "--solver", solver] : ["lsp"] },
    { documentSelector: [{ language: "imp" }], initializationOptions: serverSettings() },
  );
}

async function restart() {
  await deactivate();
  client = newClient();
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage("hoare could not be started. Put it on the PATH, or set hoare.path.");
  }
}

// By the codes of the server's diagnostics. The first that a file has is shown.
const verdicts = [
  [["verifying"], "$(sync~spin) verifying"],
  [["verified"], "$(pass) verified"],
  [["refuted"], "$(error) refuted"],
  [["annotation-false", "annotation-weak", "termination", "solver-unknown", "timeout"], "$(warning) unproved"],
];

function showVerdict(item) {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.languageId !== "imp") {
    item.hide();
    return;
  }
  const codes = vscode.languages.getDiagnostics(document.uri).filter((d) => d.source === "hoare").map((d) => d.code);
  const verdict = verdicts.find(([wanted]) => wanted.some((code) => codes.includes(code)));
  item.text = verdict?.[1] ?? "$(circle-slash) not verified";
  item.show();
}

function activate(context) {
  const item = vscode.window.createStatusBarItem();
  item.command = "workbench.actions.view.problems";
  showVerdict(item);
  let started = restart();
  context.subscriptions.push(
    item,
    vscode.languages.onDidChangeDiagnostics(() => showVerdict(item)),
    vscode.window.onDidChangeActiveTextEditor(() => showVerdict(item)),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("hoare")) {
        started = started.then(restart);
      }
    }),
  );
  return started;
}

async function deactivate() {
  if (client?.isRunning()) {
    await client.stop();
  }
}

module.exports = { activate, deactivate };
