import { spawn } from 'node:child_process';
import { once } from 'node:events';
import os from 'node:os';
import path from 'node:path';
import readline from 'node:readline';

const PYTHON = process.env.BAUDWERK_PYTHON ?? path.join(os.homedir(), '.cache/baudwerk/python/bin/python');

function python(script, ...parameters) {
  const child = spawn(PYTHON, [path.join(import.meta.dirname, script), ...parameters], { stdio: ['pipe', 'pipe', 'inherit'] });
  return { child, lines: readline.createInterface({ input: child.stdout }) };
}

/** The far end of one adapter. `sent` lists what the app wrote, with its time and settings. */
export class Line {
  sent = [];
  /** Each request's distance in ms from the last byte that the app was given. */
  silences = [];
  #children = [];
  #responder = () => {};

  static async open() {
    const line = new Line();
    const { child, lines } = python('line.py');
    line.#children.push(child);
    line.ptys = JSON.parse(await once(lines, 'line'));
    let deliveredAt;
    lines.on('line', (text) => {
      const event = JSON.parse(text);
      if (event.delivered) deliveredAt = event.at;
      if (!event.sent) return;
      if (deliveredAt) line.silences.push(event.at - deliveredAt);
      line.sent.push(event);
      line.#responder(event.sent, event);
    });
    return line;
  }

  get telegrams() {
    return this.sent.map((event) => event.sent);
  }

  /** Options: `echo`, `peerBaud` (the peer is deaf at any other rate) and `exclusive`. */
  configure(options) {
    this.#children[0].stdin.write(`${JSON.stringify(options)}\n`);
  }

  /** Sends hex bytes to the app, `delay` ms after the end of its last telegram. */
  write(hex, delay = 0) {
    this.configure({ write: hex, delay });
  }

  /** Calls `responder(hex, event)` for everything that the app writes. */
  onTelegram(responder) {
    this.#responder = responder;
  }

  /** Answers each request that is a key of `replies`. */
  answer(replies) {
    this.onTelegram((hex) => replies[hex] && this.write(replies[hex], 4));
  }

  async startPymodbus(mode = 'rtu') {
    const { child, lines } = python('pymodbus_server.py', this.ptys.peer, mode);
    this.#children.push(child);
    await once(lines, 'line');
    this.configure({ peer: true });
  }

  close() {
    this.#responder = () => {};
    this.#children.forEach((child) => child.kill());
  }
}
