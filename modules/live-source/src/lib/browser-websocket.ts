/** What `#websocket` resolves to outside Node, so that bundlers never meet `ws`. */
export const {WebSocket} = globalThis;
