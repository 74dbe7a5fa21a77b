export const process = {env: {}, browser: true};
