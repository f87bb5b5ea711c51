// Builds the extension, with the server for this platform inside it.
//
//     node editors/vscode/build.js [--server PROGRAM] [--out FILE.vsix]
//
// Without `--server` it makes a release build. The default output is target/llgram.vsix.

import { execFileSync, execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const extension = path.dirname(fileURLToPath(import.meta.url));
const project = path.join(extension, "..", "..");
const dist = path.join(extension, "dist");
const programName = process.platform === "win32" ? "llgram.exe" : "llgram";

const { values: options } = parseArgs({ options: { server: { type: "string" }, out: { type: "string" } } });
const server = options.server ?? buildServer();
const vsix = path.resolve(options.out ?? path.join(project, "target", "llgram.vsix"));

if (!fs.existsSync(path.join(extension, "node_modules"))) {
  execSync("npm ci --no-audit --no-fund --loglevel=error", { cwd: extension, stdio: "inherit" });
}
fs.rmSync(dist, { recursive: true, force: true });
writeNotices(await bundle());
fs.copyFileSync(server, path.join(dist, programName));
copyExamples();
fs.copyFileSync(path.join(project, "LICENSE"), path.join(extension, "LICENSE"));
await pack();
console.log(`Install it with: code --install-extension ${vsix}`);

/** @returns {string} the program's path */
function buildServer() {
  execFileSync("cargo", ["build", "--release", "--locked"], { cwd: project, stdio: "inherit" });
  return path.resolve(project, process.env.CARGO_TARGET_DIR ?? "target", "release", programName);
}

/** @returns {Promise<string[]>} the files that went into the extension's bundle */
async function bundle() {
  const { build } = await import("esbuild");
  const common = { absWorkingDir: extension, outdir: dist, bundle: true, target: "es2022" };
  await build({ ...common, entryPoints: ["src/webview/main.ts", "src/webview/panel.css"], entryNames: "webview" });
  const { metafile } = await build({
    ...common,
    entryPoints: ["src/extension.ts"],
    outExtension: { ".js": ".cjs" },
    platform: "node",
    external: ["vscode"],
    minify: true,
    metafile: true,
  });
  return Object.keys(metafile.inputs);
}

/**
 * Keeps the licences of the bundled packages with their code.
 * @param {string[]} bundledFiles
 */
function writeNotices(bundledFiles) {
  const packages = new Set(bundledFiles.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const notices = [...packages].flatMap((folder) =>
    fs
      .readdirSync(path.join(extension, folder))
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => `${path.basename(folder)}\n\n${fs.readFileSync(path.join(extension, folder, name), "utf8")}`),
  );
  fs.writeFileSync(path.join(dist, "NOTICES.txt"), notices.join("\n\n"));
}

/** The grammars that "New Grammar from Example…" offers. */
function copyExamples() {
  const [from, to] = [path.join(project, "grammars"), path.join(dist, "examples")];
  fs.mkdirSync(to);
  for (const name of fs.readdirSync(from).filter((name) => name.endsWith(".ll"))) {
    fs.copyFileSync(path.join(from, name), path.join(to, name));
  }
}

async function pack() {
  const { createVSIX } = await import("@vscode/vsce");
  const system = fs.existsSync("/etc/alpine-release") ? "alpine" : process.platform;
  fs.mkdirSync(path.dirname(vsix), { recursive: true });
  await createVSIX({
    cwd: extension,
    packagePath: vsix,
    target: `${system}-${process.arch === "arm" ? "armhf" : process.arch}`,
    dependencies: false,
    allowMissingRepository: true,
  });
}
