// Serves the playground on this machine only. PORT chooses the port; 0 takes any free one.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";

const OWN_FILES = ["style.css", "page.js", "examples.js", "plot.js", "runner.js", "worker.js"];
const FILES = new Map([
  ["/", "index.html"],
  ...OWN_FILES.map((name) => [`/${name}`, name]),
  ["/madhava.js", "../../dist/madhava.min.js"],
  ["/uplot.js", "../../node_modules/uplot/dist/uPlot.esm.js"],
  ["/uplot.css", "../../node_modules/uplot/dist/uPlot.min.css"],
]);
const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };
/** Cross-origin isolation, which lets threads share memory. */
const ISOLATION = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

function fail(message) {
  console.error(message);
  process.exit(1);
}

const server = createServer(async (request, response) => {
  const file = FILES.get(request.url.split("?")[0]);
  if (file === undefined) return response.writeHead(404).end("Not found");
  try {
    const body = await readFile(new URL(file, import.meta.url));
    response
      .writeHead(200, { ...ISOLATION, "Content-Type": `${TYPES[extname(file)]}; charset=utf-8` })
      .end(body);
  } catch (error) {
    console.error(`${error.message}; run \`npm run setup\``);
    response.writeHead(500).end(`${file} cannot be read`);
  }
});

const port = process.env.PORT || "8314";
if (!/^\d+$/.test(port) || Number(port) > 65535) fail(`PORT must be a number from 0 to 65535, not "${port}"`);
server.on("error", (error) => fail(`Port ${port} cannot be used (${error.code}); set PORT to another`));
server.listen(Number(port), "127.0.0.1", () => {
  console.log(`The playground is at http://127.0.0.1:${server.address().port}/`);
});
