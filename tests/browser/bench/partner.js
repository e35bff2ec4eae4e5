// A scripted partner for the terminal protocols. It shares no code with the core.
import { expect } from '@playwright/test';

const pair = (byte) => byte.toString(16).padStart(2, '0').toUpperCase();

export const hexOf = (text) => [...Buffer.from(text)].map(pair).join(' ');

/** The 3964R block for these hex data. */
export function block(data) {
  const wire = `${data.replace(/\b10\b/g, '10 10')} 10 03`;
  return `${wire} ${pair(wire.split(' ').reduce((bcc, byte) => bcc ^ parseInt(byte, 16), 0))}`;
}

export class Partner {
  #unread = [];
  #onBytes = () => {};

  constructor(line) {
    this.line = line;
    line.onTelegram((hex) => {
      this.#unread.push(...hex.split(' '));
      this.#onBytes();
    });
  }

  say(hex) {
    this.line.write(hex);
  }

  /** Waits for exactly these bytes, however they are cut. */
  async hear(hex) {
    const count = hex.split(' ').length;
    let timer;
    await new Promise((resolve) => {
      timer = setTimeout(resolve, 8000);
      this.#onBytes = () => this.#unread.length >= count && resolve();
      this.#onBytes();
    });
    clearTimeout(timer);
    expect(this.#unread.splice(0, count).join(' ')).toBe(hex);
  }

  async hearNothing(milliseconds = 400) {
    await new Promise((resolve) => setTimeout(resolve, milliseconds));
    expect(this.#unread).toEqual([]);
  }

  /** The receiver's half of a 3964(R) handshake. */
  async take(wire, answer = '10') {
    await this.hear('02');
    this.say('10');
    await this.hear(wire);
    this.say(answer);
  }

  /** The sender's half. */
  async give(wire, answer = '10') {
    this.say('02');
    await this.hear('10');
    this.say(wire);
    await this.hear(answer);
  }
}

/** Connects by a link, and waits until the terminal has the line. */
export async function openTerminal(app, line, query) {
  const partner = new Partner(line);
  await app.connect(`#/terminal?${query}`);
  await expect(app.page.getByText('Listening at')).toBeVisible();
  return partner;
}

export async function sendMessage(app, message) {
  await app.fill({ Message: message });
  await app.press('Send');
}
