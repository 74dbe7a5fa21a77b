import type {ButtonHTMLAttributes, JSX} from 'preact';

/** Strokes on a 16 by 16 grid. */
const PATHS = {
  play: 'M5 3.2v9.6L12.8 8z',
  pause: 'M4.5 3.5h1.5v9H4.5zM10 3.5h1.5v9H10z',
  back: 'M4 4v8M12 4v8L6.5 8z',
  forward: 'M12 4v8M4 4v8l5.5-4z',
  loop: 'M2.5 8V7a2.5 2.5 0 0 1 2.5-2.5h8M11 2.5l2 2-2 2M13.5 8v1a2.5 2.5 0 0 1-2.5 2.5H3M5 13.5l-2-2 2-2',
  reset: 'M8 1.5v3M8 11.5v3M1.5 8h3M11.5 8h3M8 3.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9z',
  close: 'M4 4l8 8M12 4l-8 8',
  chevron: 'M6 4l4 4-4 4',
  folder: 'M2 4h4l1.5 1.5H14V12.5H2z',
  link: 'M6.5 9.5l3-3M7 4.5l1-1a3.18 3.18 0 0 1 4.5 4.5l-1 1M9 11.5l-1 1A3.18 3.18 0 0 1 3.5 8l1-1',
  city: 'M1.5 13.5h13M3 13.5v-7h4M7 13.5v-11h6v11M9.5 5.5h1M9.5 8h1M9.5 10.5h1',
  keys: 'M1.5 4h13v8h-13zM4.5 6.75h.01M6.83 6.75h.01M9.17 6.75h.01M11.5 6.75h.01M5.5 9.5h5',
  left: 'M2 3h12v10H2zM6 3v10',
  right: 'M2 3h12v10H2zM10 3v10',
  adjust: 'M2.5 5h11M2.5 11h11M6 3v4M10 9v4',
  warning: 'M8 2.5l6 10.5H2zM8 6.5V9M8 11h.01',
  points: 'M4 5h.01M8 3.5h.01M12 5.5h.01M6 8.5h.01M10 8h.01M3.5 11.5h.01M8 12.5h.01M12.5 11h.01',
  polygon: 'M8 2.5l5.5 4-2 6.5h-7l-2-6.5z',
  polyline: 'M2.5 12l3.5-7 4 5.5L13.5 4',
  circle: 'M8 3a5 5 0 1 0 0 10A5 5 0 0 0 8 3z',
  stadium: 'M5.5 5h5a3 3 0 0 1 0 6h-5a3 3 0 0 1 0-6z',
  text: 'M3.5 3.5h9M8 3.5V13',
  image: 'M2.5 3.5h11v9h-11zM2.5 11l3.5-3.5 4.5 5',
  pose: 'M8 2.5l4.5 11L8 11l-4.5 2.5z',
  signal: 'M2 8h2.5l2-4.5 3 9 2-4.5H14',
  table: 'M2.5 3.5h11v9h-11zM2.5 6.5h11M6.5 3.5v9',
  variable: 'M3.5 13V9M8 13V3.5M12.5 13V6.5',
  future: 'M2.5 8h.01M5.5 8h.01M8.5 8h5M11 5.5L13.5 8 11 10.5'
};

export type IconName = keyof typeof PATHS;

export function Icon({name}: {name: IconName}): JSX.Element {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

type IconButtonProps = ButtonHTMLAttributes & {icon: IconName; label: string; shortcut?: string};

export function IconButton({icon, label, shortcut, ...others}: IconButtonProps): JSX.Element {
  return (
    <button
      type="button"
      class="icon-button"
      aria-label={label}
      title={shortcut ? `${label} (${shortcut})` : label}
      {...others}
    >
      <Icon name={icon} />
    </button>
  );
}
