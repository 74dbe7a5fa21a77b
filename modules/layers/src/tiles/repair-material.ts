type Tile = {content?: {material?: {pbrMetallicRoughness?: {baseColorFactor?: number[]}}} | null};

/**
 * I3S gives a material's colour from 0 to 1, and some converters from 0 to 255. I3SLoader divides
 * either by 255, which leaves a tile that follows the standard black and all but transparent.
 */
export function repairMaterial({content}: Tile): void {
  const material = content?.material?.pbrMetallicRoughness;
  if (material?.baseColorFactor?.every(part => part <= 1 / 255)) {
    material.baseColorFactor = material.baseColorFactor.map(part => part * 255);
  }
}
