// Runs the WebAssembly MiniZinc from npm on the files of the current folder.
// usage: node minizinc.cjs PACKAGE_FOLDER ARGUMENT...
const fs = require("fs");
const path = require("path");
const vm = require("vm");

const [home, ...args] = process.argv.slice(2);
const dist = (name) => path.join(home, "dist", name);
const files = Object.fromEntries(fs.readdirSync(".").map((name) => [name, fs.readFileSync(name, "utf8")]));

// The package expects to be a browser's worker.
let listener;
let started = false;
const worker = {
  console, URL, TextDecoder, Response, performance, crypto, setTimeout, clearTimeout,
  WorkerGlobalScope: class {},
  location: { href: "file:///worker.js", pathname: "/worker.js" },
  fetch: async (name) => new Response(fs.readFileSync(name), { headers: { "content-type": "application/wasm" } }),
  addEventListener: (_, callback) => (listener = callback),
  postMessage(message) {
    if (message.type === "ready" && !started) {
      started = true;
      listener({ data: { args, files } });
    }
    if (message.type !== "exit") return;
    process.stdout.write(message.stdout ?? "");
    process.stderr.write(message.stderr ?? "");
    process.exitCode = message.code;
  },
};
worker.self = worker;
vm.runInNewContext(fs.readFileSync(dist("minizinc-worker.js"), "utf8"), worker);
listener({ data: { wasmURL: dist("minizinc.wasm"), dataURL: dist("minizinc.data") } });
