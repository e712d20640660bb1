// Stands in for the few functions of Node that the portable tests use.
import { skipTest } from "./skip.js";

export function readFileSync(url) {
  const request = new XMLHttpRequest();
  request.open("GET", url, false);
  request.send();
  if (request.status !== 200) throw new Error(`${url} cannot be read: status ${request.status}`);
  return request.responseText;
}

/** The realm is an iframe's. A script element, unlike `eval`, also works under the suite's CSP. */
export function runInNewContext(code, globals = {}) {
  const frame = document.body.appendChild(document.createElement("iframe"));
  Object.assign(frame.contentWindow, globals);
  const script = frame.contentDocument.createElement("script");
  script.textContent = `window.result = (${code});`;
  frame.contentDocument.body.append(script);
  return frame.contentWindow.result;
}

export const inspect = () => skipTest("it needs Node's util.inspect");
