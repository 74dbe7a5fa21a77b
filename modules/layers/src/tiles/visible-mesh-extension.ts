import {LayerExtension} from '@deck.gl/core';

/**
 * deck.gl 9.4 draws I3S meshes invisibly: its shader passes a colour of zero to `pbr_filterColor`,
 * which luma.gl 9.4 multiplies in. Earlier versions ignore the argument, so white suits them all.
 */
export class VisibleMeshExtension extends LayerExtension {
  static override extensionName = 'VisibleMeshExtension';

  override getShaders(): {inject: Record<string, string>} {
    return {inject: {'fs:#decl': '\n#define pbr_filterColor(color) pbr_filterColor(vec4(1.0))\n'}};
  }
}
