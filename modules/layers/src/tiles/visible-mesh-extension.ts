import {LayerExtension} from '@deck.gl/core';

// Its shader passes a colour of zero, which luma.gl 9.4 multiplies in. Earlier versions ignore it.
const WHITE_BASE_COLOR = `
#define pbr_filterColor(color) pbr_filterColor(vec4(1.0))
`;

// It defines this as 0 and tests it with #ifdef, so a texture that is no atlas shrinks to one line.
const PLAIN_TEXTURES = `
#ifdef HAS_UV_REGIONS
#if HAS_UV_REGIONS == 0
#undef HAS_UV_REGIONS
#endif
#endif
`;

/** Mends the mesh shaders of deck.gl 9.4, with which I3S is invisible. Sound ones are not changed by it. */
export class VisibleMeshExtension extends LayerExtension {
  static override extensionName = 'VisibleMeshExtension';

  override getShaders(): {inject: Record<string, string>} {
    return {inject: {'fs:#decl': WHITE_BASE_COLOR, 'vs:#decl': PLAIN_TEXTURES}};
  }
}
