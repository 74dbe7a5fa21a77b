// Runs in the page: steps either contender through a log, and watches what it asks WebGL to draw.

/** By call, where its counts of vertices and of instances are among the arguments. */
const DRAW_CALLS = {
  drawArrays: [2],
  drawElements: [1],
  drawArraysInstanced: [2, 3],
  drawElementsInstanced: [1, 4]
};

/** @param open Starts loading and drawing, and returns `{seek(time), isLoaded()}`. */
export function drive(open) {
  let options;
  let log;
  let onDraw = null;
  let step = 0;
  for (const [name, places] of Object.entries(DRAW_CALLS)) {
    WebGL2RenderingContext.prototype[name] = (...args) => {
      if (places.some(place => args[place] >= options.leastCount)) onDraw?.();
    };
  }
  // The promise settles when the script that draws has returned.
  const nextPicture = () =>
    new Promise(resolve => {
      onDraw = resolve;
    });

  globalThis.openLog = async given => {
    options = given;
    const start = performance.now();
    const picture = nextPicture();
    log = open(options);
    await picture;
    return performance.now() - start;
  };

  globalThis.play = async steps => {
    while (!log.isLoaded()) await new Promise(requestAnimationFrame);
    for (let i = 0; i < steps; i++) {
      // In a task of its own, so that the script time of the seek is counted.
      await new Promise(resolve =>
        setTimeout(() => resolve(log.seek(options.times[++step % options.times.length])))
      );
      await nextPicture();
    }
  };
}
