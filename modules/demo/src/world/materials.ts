// Looked up once, since in a sandbox such as Jest's each use of a global is slow.
const {floor} = Math;

/** What surfaces are made of, by their colour in sunlight. The camera's palette has room for 30. */
const COLORS = {
  asphalt: 0x585b63,
  shadow: 0x3a3c44,
  whitePaint: 0xe8e8e4,
  yellowPaint: 0xe6be45,
  cycleLane: 0x527f68,
  pavement: 0xb4b0a8,
  grass: 0x6f9a55,
  brick: 0xb06e58,
  sandstone: 0xdac6a2,
  concrete: 0xaeb2b8,
  brownstone: 0x8f7263,
  limestone: 0xe6e1d6,
  window: 0x55738f,
  glass: 0x2e3d4d,
  bark: 0x604a38,
  leaves: 0x69a04e,
  darkLeaves: 0x4b823f,
  metal: 0x454a52,
  rubber: 0x1e1f23,
  white: 0xf1f2f4,
  silver: 0xb2b9c2,
  charcoal: 0x3c4048,
  blue: 0x3566b5,
  red: 0xb53a36,
  yellow: 0xf5bd28,
  teal: 0x2b8a8c,
  skin: 0xc99672,
  redLight: 0xff3b30,
  greenLight: 0x35f08c
};

/** A place in `MATERIAL_COLORS`. */
export type Material = number;

export const MATERIAL_COLORS = Object.values(COLORS);

export const MATERIAL = Object.fromEntries(
  Object.keys(COLORS).map((name, index) => [name, index])
) as Record<keyof typeof COLORS, Material>;

export const isFacade = (material: Material): boolean =>
  material >= MATERIAL.brick && material <= MATERIAL.limestone;

/** Whether a point of a facade is in a window. Walls follow the axes, so x + y runs along any. */
export function isWindow(material: Material, along: number, z: number): boolean {
  const bay = along / (2.3 + 0.25 * (material - MATERIAL.brick));
  if (z < 4.4) return z > 0.7 && z < 3.3 && bay / 2 - floor(bay / 2) > 0.2;
  const storey = (z - 4.4) / 3.3;
  return storey - floor(storey) < 0.56 && bay - floor(bay) > 0.48;
}
