// Starts Chromium so that its own Web Serial sees our ptys, and none of the machine's ports.
import fs from 'node:fs';
import path from 'node:path';

import { chromium } from '@playwright/test';

const USB = { vendor: 0x0403, product: 0x6001 };

/** Chromium lists a tty only if udev gives it a serial driver's numbers. It then opens DEVNAME. */
function describeToUdev(folder, pty, index) {
  const name = `ttyBench${index}`;
  const device = path.join(folder, 'devices', name);
  const properties = {
    DEVNAME: path.relative('/dev', pty),
    SUBSYSTEM: 'tty',
    MAJOR: 4,
    MINOR: 64,
    ID_VENDOR_ID: USB.vendor.toString(16).padStart(4, '0'),
    ID_MODEL_ID: USB.product.toString(16),
    ID_MODEL_ENC: 'Bench',
    ID_SERIAL_SHORT: name,
  };
  fs.mkdirSync(device);
  fs.writeFileSync(path.join(device, 'uevent'), Object.entries(properties).map(([key, value]) => `${key}=${value}\n`).join(''));
  fs.symlinkSync('../../../../class/tty', path.join(device, 'subsystem'));
  fs.symlinkSync(`../../devices/virtual/tty/${name}`, path.join(folder, 'class', name));
  return { name: 'Bench', vendor_id: USB.vendor, product_id: USB.product, serial_number: name };
}

export function launch(folder, origin, ptys, options) {
  for (const part of ['devices', 'class', 'profile/Default']) fs.mkdirSync(path.join(folder, part), { recursive: true });
  // The chooser cannot be clicked headless, so the profile remembers a grant for each pty.
  const grants = { [`${origin},*`]: { setting: { 'chosen-objects': ptys.map((pty, index) => describeToUdev(folder, pty, index)) } } };
  const preferences = { profile: { content_settings: { exceptions: { serial_chooser_data: grants } } } };
  fs.writeFileSync(path.join(folder, 'profile/Default/Preferences'), JSON.stringify(preferences));

  const inNamespace = [
    `mount --bind "${folder}/class" /sys/class/tty`,
    `mount --bind "${folder}/devices" /sys/devices/virtual/tty`,
    'exec "$0" "$@"',
  ].join(' && ');
  const wrapper = path.join(folder, 'chromium');
  const command = `exec unshare --map-root-user --mount sh -c '${inNamespace}' "\${CHROMIUM:-chromium}" "$@"`;
  fs.writeFileSync(wrapper, `#!/bin/sh\n${command}\n`, { mode: 0o755 });

  return chromium.launchPersistentContext(path.join(folder, 'profile'), {
    executablePath: wrapper,
    env: { ...process.env, SYSTEMD_DEVICE_VERIFY_SYSFS: '0' },
    // Without a graphics card, emulating one costs most of a test's time.
    args: ['--disable-gpu', '--disable-software-rasterizer'],
    viewport: { width: 1366, height: 768 },
    locale: 'en-GB',
    ...options,
  });
}
