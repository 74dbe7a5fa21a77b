/** Without one of these, Linux has only browsers for text, which would take over the terminal. */
const DESKTOP_VARIABLES = ['DISPLAY', 'WAYLAND_DISPLAY', 'WSL_DISTRO_NAME', 'BROWSER'];

/** Does nothing where there is no browser: the URL has been printed. */
export async function openBrowser(url: string): Promise<void> {
  const hasDesktop =
    ['darwin', 'win32'].includes(process.platform) ||
    DESKTOP_VARIABLES.some(name => process.env[name]);
  if (!hasDesktop) return;
  const {default: open} = await import('open');
  const child = await open(url).catch(() => null);
  child?.on('error', () => {});
}
