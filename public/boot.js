// Starts the app. It is a file of its own because the Content-Security-Policy forbids inline scripts.

try {
  /** @type {{ default: () => Promise<unknown> }} */
  const app = await import(new URL('app.js', import.meta.url).href);
  await app.default();
} catch (error) {
  const loading = document.getElementById('loading');
  if (loading) {
    const advice = navigator.language.startsWith('de')
      ? 'Baudwerk konnte nicht starten. Die Seite in einem aktuellen Browser neu laden.'
      : 'Baudwerk could not start. Reload the page in a current browser.';
    loading.textContent = `${advice} (${String(error)})`;
  }
}

export {};
