// Reads what the page, its worker and the browser's processes hold.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';

/** Playwright has no DevTools session for a worker, so its messages go through the page's. */
async function workerSession(page) {
  const { targetInfos } = await page.send('Target.getTargets');
  const { targetId } = targetInfos.find(({ type }) => type === 'worker');
  const { sessionId } = await page.send('Target.attachToTarget', { targetId, flatten: false });
  const waiting = [];
  page.on('Target.receivedMessageFromTarget', ({ message }) => {
    const { id, result } = JSON.parse(message);
    waiting[id]?.(result);
  });
  const send = (method, params) =>
    new Promise((resolve) => {
      const id = waiting.push(resolve) - 1;
      page.send('Target.sendMessageToTarget', { sessionId, message: JSON.stringify({ id, method, params }) });
    });
  return { send };
}

/** Not by `Runtime.queryObjects`, whose walk over the heap can crash the renderer. */
async function kilobytes(scope, session) {
  const wasm = await scope.evaluate(async () => {
    const program = await import(new URL('app.js', self.location.href).href);
    return (await program.default()).memory.buffer.byteLength;
  });
  await session.send('HeapProfiler.collectGarbage');
  const { usedSize } = await session.send('Runtime.getHeapUsage');
  return [usedSize, wasm].map((bytes) => Math.round(bytes / 1000));
}

/** Runs in the worker, and keeps a weak hold on each stream that a port hands out from now on. */
function watchStreams() {
  const { get } = Object.getOwnPropertyDescriptor(self.SerialPort.prototype, 'readable');
  self.streams = [];
  Object.defineProperty(self.SerialPort.prototype, 'readable', {
    get() {
      const stream = get.call(this);
      if (stream) self.streams.push(new WeakRef(stream));
      return stream;
    },
  });
}

/** A process or a file can go while it is looked at. */
function unlessGone(read) {
  try {
    return read();
  } catch {
    return [];
  }
}

function descendants(pid) {
  const children = spawnSync('pgrep', ['-P', String(pid)], { encoding: 'utf8' }).stdout.match(/\d+/g) ?? [];
  return children.flatMap((child) => [child, ...descendants(child)]);
}

/** What the processes that this test has started have open. */
function openFiles() {
  const links = descendants(process.pid).flatMap((pid) => unlessGone(() => fs.readdirSync(`/proc/${pid}/fd`).map((fd) => `/proc/${pid}/fd/${fd}`)));
  return links.flatMap((link) => unlessGone(() => fs.readlinkSync(link)));
}

/** Gives a function that takes one reading, after collecting the garbage. Sizes are in kB. */
export async function gauge(app, line) {
  const page = await app.page.context().newCDPSession(app.page);
  const worker = await workerSession(page);
  const [thread] = app.page.workers();
  await thread.evaluate(watchStreams);
  return async () => {
    const [pageHeap, pageWasm] = await kilobytes(app.page, page);
    const [workerHeap, workerWasm] = await kilobytes(thread, worker);
    const { nodes, jsEventListeners: listeners } = await page.send('Memory.getDOMCounters');
    const streams = await thread.evaluate(() => (self.streams = self.streams.filter((stream) => stream.deref())).length);
    const files = openFiles();
    const ports = files.filter((file) => file === line.ptys.app).length;
    return { pageHeap, pageWasm, workerHeap, workerWasm, nodes, listeners, streams, files: files.length, ports };
  };
}
