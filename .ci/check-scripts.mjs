// Type-checks every script under src/, or under the folder given.
//
// A page's scripts are joined into one, so they share their top-level names. Each folder of scripts
// is therefore checked as one program, together with the `shared` folder beside it, if there is
// one. A script that uses files from elsewhere names them with `/// <reference path="..." />`.

import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import ts from "typescript";

const OPTIONS = {
  allowJs: true,
  checkJs: true,
  noEmit: true,
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.ES2022,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  types: ["leaflet"],
  skipLibCheck: true,
  allowUnreachableCode: false,
  noImplicitThis: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
};

const root = process.argv[2] ?? "src";
const files = readdirSync(root, { recursive: true })
  .filter((name) => /\.(m?js|ts)$/.test(name))
  .map((name) => join(root, name));
const filesIn = (folder) => files.filter((file) => dirname(file) === folder);
const folders = [...new Set(files.map(dirname))];
const hasSibling = (folder) =>
  folders.some((other) => other !== folder && dirname(other) === dirname(folder));

const faults = ts.sortAndDeduplicateDiagnostics(
  folders
    .filter((folder) => basename(folder) !== "shared" || !hasSibling(folder))
    .flatMap((folder) => {
      const names = [...filesIn(join(dirname(folder), "shared")), ...filesIn(folder)];
      return ts.getPreEmitDiagnostics(ts.createProgram(names, OPTIONS));
    }),
);
process.stdout.write(ts.formatDiagnostics(faults, ts.createCompilerHost(OPTIONS)));
console.log(`Checked the types of ${files.length} scripts: ${faults.length} faults.`);
process.exitCode = faults.length || !files.length ? 1 : 0;
