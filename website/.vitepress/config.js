import {slug} from 'github-slugger';
import {defineConfig} from 'vitepress';
import {DIST, PAGES} from '../scripts/paths.js';
import {getAPISidebar, getManualSidebar} from './sidebar.js';

const ICON = 'demo/icon.svg';

export default defineConfig({
  title: 'xviz-loaders',
  description: 'XVIZ for loaders.gl and deck.gl',
  lang: 'en-GB',
  srcDir: PAGES,
  outDir: DIST,
  metaChunk: true,
  transformHead: ({siteData}) => [['link', {rel: 'icon', href: siteData.base + ICON}]],
  transformPageData({relativePath, frontmatter}) {
    // A reference is not read in order.
    if (relativePath.startsWith('api/')) Object.assign(frontmatter, {prev: false, next: false});
  },
  // The search index is one large chunk, which is fetched only when someone searches.
  vite: {build: {chunkSizeWarningLimit: 1500}},

  // The pages are plain Markdown: anchors are GitHub's, and braces mean nothing.
  markdown: {
    anchor: {slugify: slug},
    attrs: {disable: true},
    config(markdown) {
      const {rules} = markdown.renderer;
      const renderCode = rules.code_inline;
      rules.code_inline = (...args) => renderCode(...args).replace('<code', '<code v-pre');
    }
  },

  themeConfig: {
    logo: {src: `/${ICON}`, alt: ''},
    nav: [
      {text: 'Manual', link: '/getting-started', activeMatch: '^/(?!api/).'},
      {text: 'API', link: '/api/', activeMatch: '^/api/'},
      {text: 'Demo', link: '/demo/', target: '_self'}
    ],
    sidebar: {'/': getManualSidebar(), '/api/': getAPISidebar()},
    outline: [2, 3],
    search: {
      provider: 'local',
      options: {
        detailedView: true,
        // The reference has many short sections, which would otherwise crowd out the manual.
        miniSearch: {searchOptions: {boostDocument: id => (/\/api\/./.test(id) ? 0.4 : 1)}}
      }
    }
  }
});
