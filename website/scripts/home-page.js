// A target keeps the site's router away from the viewer, which is a page of its own.
const ACTIONS = [
  {text: 'Get started', link: '/getting-started', theme: 'brand'},
  {text: 'Open the demo', link: '/demo/', theme: 'alt', target: '_self'},
  {text: 'API reference', link: '/api/', theme: 'alt'}
];

/** Makes a hero of the title and first paragraph, so that docs/index.md can be plain Markdown. */
export function toHomePage(markdown) {
  const [title, paragraph, ...rest] = markdown.split(/\r?\n\r?\n/);
  const tagline = paragraph.replace(/\s+/g, ' ');
  const hero = {name: title.replace('# ', ''), tagline, actions: ACTIONS};
  return [`---\n${JSON.stringify({layout: 'home', hero})}\n---`, ...rest].join('\n\n');
}
