// A scripted RTU device for the far end of a line. It shares no code with the core.

export const toBytes = (hex) => [...Buffer.from(hex.replaceAll(' ', ''), 'hex')];

export function rtu(bytes) {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit += 1) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  }
  return Buffer.from([...bytes, crc & 0xff, crc >> 8]).toString('hex');
}

/** Answers function 3 from `registers`, an object of words by address, and refuses all else. */
export function slave(line, { unit, baud = 9600, parity = 'N', delay = 4, registers = {} }) {
  return (hex, settings) => {
    const request = toBytes(hex);
    const isSound = rtu(request.slice(0, -2)) === Buffer.from(request).toString('hex');
    if (!isSound || request[0] !== unit || settings.baud !== baud || settings.parity !== parity) return;
    const [, code, high, low, , count] = request;
    const words = Array.from({ length: count }, (_, index) => registers[high * 256 + low + index]);
    const refusal = [code | 0x80, code === 3 ? 2 : 1];
    const pdu = code === 3 && !words.includes(undefined) ? [3, 2 * count, ...words.flatMap((word) => [word >> 8, word & 0xff])] : refusal;
    line.write(rtu([unit, ...pdu]), delay);
  };
}

export function attach(line, ...devices) {
  const responders = devices.map((device) => slave(line, device));
  line.onTelegram((hex, settings) => responders.forEach((respond) => respond(hex, settings)));
}
