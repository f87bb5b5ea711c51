// Which program the extension runs.

import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { findProgram, type Locations } from "../src/program.ts";

const root = fs.mkdtempSync(path.join(os.tmpdir(), "llgram-program-"));
after(() => fs.rmSync(root, { recursive: true }));
for (const folder of ["bundle", "bin", "workspace"]) {
  fs.mkdirSync(`${root}/${folder}`);
  fs.writeFileSync(`${root}/${folder}/llgram`, "", { mode: 0o755 });
}
process.chdir(`${root}/workspace`);

function find(locations: Partial<Locations>) {
  const defaults = { setting: "", bundle: `${root}/bundle`, searchPath: `${root}/bin`, trustedFolder: undefined };
  return findProgram({ ...defaults, ...locations });
}

test("the setting comes first, then the bundle, then PATH", () => {
  assert.equal(find({ setting: `${root}/workspace/llgram` }), `${root}/workspace/llgram`);
  assert.equal(find({ setting: "llgram" }), `${root}/bin/llgram`);
  assert.equal(find({}), `${root}/bundle/llgram`);
  assert.equal(find({ bundle: root }), `${root}/bin/llgram`);
  assert.equal(find({ bundle: root, searchPath: root }), undefined);
});

test("a setting that names no program does not fall back to another", () => {
  assert.equal(find({ setting: `${root}/missing` }), undefined);
  assert.equal(find({ setting: `${root}/bin` }), undefined);
});

test("a relative path reaches into the workspace only if it is trusted", () => {
  for (const setting of ["./llgram", "${workspaceFolder}/llgram"]) {
    assert.equal(find({ setting }), undefined);
    assert.equal(find({ setting, trustedFolder: `${root}/workspace` }), `${root}/workspace/llgram`);
  }
  assert.equal(find({ bundle: root, searchPath: ".:" }), undefined);
});
