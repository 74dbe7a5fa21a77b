// The repository's `npm start`. npm runs it in the root, and a path is meant from where it was typed.
process.chdir(process.env.INIT_CWD ?? '.');
process.argv.splice(2, 0, 'view');
await import('../bin/xviz.js');
